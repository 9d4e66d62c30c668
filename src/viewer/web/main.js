// Opens the recording that is embedded in the page, or else connects to the live run.

import { SPEEDS } from "viewer/commands.js";
import { controlsPart } from "viewer/controls.js";
import { byId, complain, find } from "viewer/dom.js";
import { listenForGestures } from "viewer/gestures.js";
import { gridPart } from "viewer/grid.js";
import { inspectorPart } from "viewer/inspector.js";
import { legendPart } from "viewer/legend.js";
import { address, Link } from "viewer/link.js";
import { Recording } from "viewer/recording.js";
import { CRASHED } from "viewer/rows.js";
import { setUpForm } from "viewer/setup.js";
import { spacetimePart } from "viewer/spacetime.js";
import { statusPart } from "viewer/status.js";
import { timelinePart } from "viewer/timeline.js";
import { Viewer } from "viewer/viewer.js";

/** @import { Menu } from "viewer/setup.js" */

/** A recording's first speed plays it in about this long. */
const PLAYING_SECONDS = 45;
const LEAST_FIRST_SPEED = 5;
/** The length of a live run is not known, so its first speed goes by its size. */
const LEAST_LIVE_SPEED = 20;
const LIVE_SPEED_PER_PARTICLE = 0.2;

/** @param {number} wanted */
function speedFor(wanted) {
  return SPEEDS.find((speed) => speed >= wanted) ?? Math.max(...SPEEDS);
}

/** @param {Viewer} viewer */
function show(viewer) {
  const parts = [controlsPart, statusPart, legendPart, inspectorPart];
  viewer.parts = [...parts, timelinePart, spacetimePart, gridPart].map((part) => part(viewer));
  listenForGestures(viewer);
  viewer.refresh();
  document.body.ariaBusy = "false";
}

/** @param {string} id */
function embedded(id) {
  return document.getElementById(id)?.textContent ?? null;
}

function openRecording() {
  const about = embedded("about");
  if (about === null) throw new Error("This file is incomplete: its end is missing.");
  const { cover, start, mail, report, notes } = JSON.parse(about);
  const [header, ...rounds] = (embedded("recording") ?? "").trim().split("\n");
  byId("recording").remove();
  const recording = new Recording(JSON.parse(header), cover, start, mail);
  for (const line of rounds) recording.append(JSON.parse(line));
  recording.report = report;
  recording.notes = [...notes, ...report?.warnings ?? []];
  const wanted = Math.max(LEAST_FIRST_SPEED, recording.lastFrame / PLAYING_SECONDS);
  show(new Viewer(recording, speedFor(wanted), null));
}

/** @param {{menu: Menu, rate: number | null}} settings */
function goLive({ menu, rate }) {
  document.body.classList.add("is-live");
  find("download", HTMLAnchorElement).href = address("recording");
  const link = new Link();
  setUpForm(menu, (choice) => link.start(choice));
  /** @type {Viewer | undefined} */
  let viewer;
  const firstSpeed = (/** @type {Recording} */ { size }) =>
    rate ?? speedFor(Math.max(LEAST_LIVE_SPEED, size * LIVE_SPEED_PER_PARTICLE));
  return link.listen((recording, isNew) => {
    if (!viewer) {
      viewer = new Viewer(recording, firstSpeed(recording), link);
      viewer.kill = killer(viewer, link);
      show(viewer);
    } else if (isNew) {
      const { speed } = viewer.player;
      const isUsersOwn = speed !== firstSpeed(viewer.recording);
      viewer.load(recording, isUsersOwn ? speed : firstSpeed(recording));
    }
    if (isNew) viewer.player.join();
    viewer.refresh();
  });
}

/**
 * A kill strikes in the run's present, so the page goes there. A swarm at rest then plays on.
 * @param {Viewer} viewer
 * @param {Link} link
 */
function killer(viewer, link) {
  return async (/** @type {number} */ id) => {
    const { player, recording } = viewer;
    if (recording.rows.get(player.cursor.rowOf[id], CRASHED)) return;
    player.awaitFrame({ thenPlay: !recording.isGrowing });
    viewer.refresh();
    if (!await link.kill(id)) player.stopAwaiting();
  };
}

try {
  const live = embedded("live");
  if (live === null) openRecording();
  else await goLive(JSON.parse(live));
} catch (error) {
  complain(error instanceof Error ? error.message : `${error}`);
  throw error;
}
