"""Every frame of a live run at 200 rounds a second, on a machine that is slow to paint."""

from driver import FIND_COLOUR
from playwright.sync_api import expect

# The train leaves the first view far behind. Only the dead particle is drawn in the muted colour.
LONG_TRAIN = ["--line", "x" + "o" * 39, "--scheduler", "sync", "--seed", "1"]
# Each rescaling of the diagram may move a line by half a pixel.
ROUNDING_PIXELS = 10

WATCH = """(leaderColour) => {
  const find = FIND_COLOUR;
  const muted = getComputedStyle(document.documentElement).getPropertyValue("--muted");
  const [timeline, playhead, diagram] = ["timeline", "playhead", "spacetime"]
    .map((id) => document.getElementById(id));
  // The diagram paints until its time is up, so this gives it 50 columns a frame.
  let clock = 0;
  performance.now = () => clock += 0.1;
  window.seen = [];
  const look = () => {
    const roles = [...document.querySelectorAll("#roles li:not(.absent) .name")];
    const head = new DOMMatrix(playhead.style.transform).e / diagram.clientWidth;
    window.seen.push({
      hasLeader: roles.some((name) => name.textContent === "leader"),
      leader: find(["grid", leaderColour]),
      dead: find(["spacetime", muted]),
      round: Number(timeline.ariaValueNow),
      lastColumn: head * diagram.width * timeline.ariaValueMax / (timeline.ariaValueNow - 1),
    });
    requestAnimationFrame(look);
  };
  requestAnimationFrame(look);
}""".replace("FIND_COLOUR", FIND_COLOUR)


def test_the_leader_stays_in_view_and_the_diagram_has_one_scale(visit, serve):
    _, url = serve(*LONG_TRAIN, "--rate", "0.001")
    viewer = visit(url)
    viewer.page.evaluate(WATCH, viewer.colour("leader"))
    viewer["speed"].select_option("200")
    expect(viewer["verdict"]).to_contain_text("solved: a line of 39")
    viewer.await_drawing()
    frames = [frame for frame in viewer.page.evaluate("window.seen") if frame["round"] > 20]

    led = [frame for frame in frames if frame["hasLeader"]]
    assert led
    assert [frame["round"] for frame in led if not frame["leader"]] == []

    # The dead particle's line is level, and ends where the run has got to.
    lines = [(frame["dead"], frame["lastColumn"]) for frame in frames if frame["dead"]]
    assert lines
    assert max(line["bottom"] - line["top"] for line, _ in lines) <= ROUNDING_PIXELS
    assert max(line["right"] - last for line, last in lines) <= ROUNDING_PIXELS
