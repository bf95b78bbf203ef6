// Starts the page, and switches between the frame and the verdict.

/** @param {boolean} showsFrame */
function showTab(showsFrame) {
  for (const [name, isShown] of [["frame", showsFrame], ["findings", !showsFrame]]) {
    byId(name).hidden = !isShown;
    byId(`${name}-tab`).setAttribute("aria-selected", String(isShown));
  }
  fitPictures();
}

function fitPictures() {
  if (byId("frame").hidden) viewer?.fit();
  else fitTarget();
}

document.onkeydown = (event) => {
  const isTyping = event.target.matches?.("input[type=search], textarea");
  const action = (byId("frame").hidden ? FINDINGS_KEYS : FRAME_KEYS)[event.key];
  const isTaken = event.defaultPrevented || (event.key in ARROWS && event.target.matches?.("select"));
  if (!action || isTyping || isTaken || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
};
onresize = fitPictures;
byId("frame-tab").onclick = () => showTab(true);
byId("findings-tab").onclick = () => showTab(false);
byId("tabs").hidden = !FRAME;
showTab(Boolean(FRAME));
showTrace();
if (FRAME) startFrame();
