// Appended to a report of the `clear-attachments` fault. Works the page as a person would, and
// logs the outcome.

(async () => {
  const find = (/** @type {string} */ id) => /** @type {any} */ (document.getElementById(id));
  const press = (/** @type {Element} */ target, /** @type {string} */ key) =>
    target.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  const texel = (/** @type {string} */ id) => String(find(id).getContext("2d").getImageData(5, 3, 1, 1).data);
  /**
   * @param {string} what
   * @param {() => unknown} holds
   */
  const expect = async (what, holds) => {
    for (let tries = 0; !holds(); tries++) {
      if (tries === 2000) throw new Error(what);
      await new Promise((done) => setTimeout(done, 10));
    }
  };
  try {
    await expect("no script from a name ran", () => document.title.startsWith("vkrepro"));
    await expect("the verdict leads", () => find("result").textContent === "mismatch:");
    await expect("both GPUs are named", () => find("facts").textContent.split("llvmpipe (").length === 3);
    await expect("the name is text", () => find("title").textContent.includes("<\/script><script>"));
    await expect("the pictures differ", () => texel("first") === "255,0,0,255" && texel("second") === "0,255,255,255");
    press(find("first"), "ArrowRight");
    await expect("arrow keys move the cursor", () => find("texel").textContent.includes("(5, 2)"));
    press(document.body, "f");
    await expect("f flips", () => texel("first") === texel("second"));
    const width = find("first").style.width;
    press(document.body, "-");
    await expect("- zooms out", () => find("first").style.width !== width);
    press(document.body, "j");
    await expect("j goes on to the buffer's hex", () => !find("hex").hidden && document.querySelector("#hex mark"));
    await expect("the summary names the call", () => find("markdown").value.includes("vkCmdClearAttachments"));
    console.log("outcome: all steps passed");
  } catch (error) {
    console.log(`outcome: ${error}`);
  }
})();
