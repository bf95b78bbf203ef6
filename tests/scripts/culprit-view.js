// Appended to the view of `suspects tiles` on a driver that drops tile 23, which lies from (96, 32).

work(async () => {
  const current = () => document.querySelector("#tree [aria-current]");
  const isShown = () => find("frame").dataset.shown === current()?.getAttribute("data-index");
  await expect("it opens at the culprit", () => isShown() && find("step-title").textContent.includes("the culprit"));
  await expect("which changed nothing", () => find("target-note").textContent.includes("changed 0 texels"));
  await expect("its label is text", () => current()?.closest("details")?.querySelector("summary")?.textContent === "middle <b>row</b>");
  press(document.body, "k");
  await expect("k steps back", () => isShown() && find("target-note").textContent.includes("changed 320 texels"));
  await expect("the target is as it was there", () => texel("target", 90, 40) === "22,255,0,255" && texel("target", 120, 40) === "0,0,0,255");
  press(document.body, "c");
  await expect("c dims what did not change", () => texel("target", 2, 2) !== "1,0,255,255");
  const opened = (/** @type {string} */ id, /** @type {string} */ title) =>
    Object.assign([...find(id).querySelectorAll("details")].find((one) => one.textContent.includes(title)), { open: true });
  const [shader, constants, pipeline] = [opened("shaders", "fragment"), opened("state", "vkCmdPushConstants"), opened("state", "Pipeline")];
  await expect("shaders are text", () => shader.textContent.includes("OpEntryPoint Fragment"));
  await expect("pushed words are decoded", () => constants.querySelector(".words")?.textContent.includes("1.00000"));
  await expect("the pipeline's state is there", () => pipeline.textContent.includes("VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST"));
  Object.assign(find("search"), { value: "MIDDLE draw" }).dispatchEvent(new Event("input"));
  await expect("a search leaves its row", () => document.querySelectorAll("#tree button:not([hidden])").length === 8);
  find("findings-tab").click();
  await expect("the verdict is there too", () => find("third").offsetWidth > 100 && texel("third", 110, 40) === "255,40,90,255");
});
