// Appended to a view, after an element `wanted` with a texel and the calls that `vkrepro history` lists for it.

work(async () => {
  const { x, y, name, calls } = JSON.parse(find("wanted").textContent);
  const buttons = [...document.querySelectorAll("#tree button")];
  await expect("the page has a step", () => find("frame").dataset.shown);
  /** @type {any} */ (buttons[0]).click();
  for (let left = buttons.length; left && !find("step-title").textContent.startsWith(`Call ${calls.at(-1)},`); left--) press(document.body, "j");
  await expect("j steps to the draw", () => find("frame").dataset.shown === String(calls.at(-1)));
  [...find("targets").children].find((chip) => chip.textContent.startsWith(name)).click();
  await new Promise((done) => setTimeout(done, 500));
  clickTexel(x, y);
  await expect(`the history is ${calls}`, () => historyCalls() === calls.join());
  await expect("it reads something", () => find("reads").children.length > 0);
});
