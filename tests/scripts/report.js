// Appended to a report of the `clear-attachments` fault. Works the page as a person would.

work(async () => {
  await expect("no script from a name ran", () => document.title.startsWith("vkrepro"));
  await expect("the verdict leads", () => find("result").textContent === "mismatch:");
  await expect("both GPUs are named", () => find("facts").textContent.split("llvmpipe (").length === 3);
  await expect("the name is text", () => find("title").textContent.includes("<\/script><script>"));
  await expect("the pictures differ", () => texel("first", 5, 3) === "255,0,0,255" && texel("second", 5, 3) === "0,255,255,255");
  await expect("only what is wrong is red", () => texel("third", 5, 3) === "255,40,90,255" && texel("third", 0, 0) !== texel("third", 5, 3));
  await expect("a picture fills its space", () => Math.max(find("first").offsetWidth / find("first").closest(".scroll").offsetWidth, find("first").offsetHeight / innerHeight / 0.7) > 0.95);
  press(find("first"), "ArrowRight");
  await expect("arrow keys move the cursor", () => find("texel").textContent.includes("(5, 2)"));
  press(document.body, "f");
  await expect("f flips", () => texel("first", 5, 3) === texel("second", 5, 3));
  const width = find("first").style.width;
  press(document.body, "-");
  await expect("- zooms out", () => find("first").style.width !== width);
  press(document.body, "j");
  await expect("j goes on to the buffer's hex", () => !find("hex").hidden && document.querySelector("#hex mark"));
  await expect("the summary names the call", () => find("markdown").value.includes("vkCmdClearAttachments"));
});
