// Draws the triangular grid and the particles on it.

import { blank, changeDetector, find } from "viewer/dom.js";
import { bearing, ROW } from "viewer/format.js";
import { HEAD, TAIL } from "viewer/rows.js";
import { drawSignals } from "viewer/signals.js";
import { drawCross, drawHead, drawTail } from "viewer/shapes.js";

/** @import { Box } from "viewer/camera.js" */
/** @import { Point } from "viewer/format.js" */
/** @import { Part, Viewer } from "viewer/viewer.js" */

/** A particle's radius, in edges. */
const RADIUS = 0.41;
/** In pixels per edge: below these, the grid's lines and the ports' numbers are left out. */
const LEAST_ZOOM_FOR_LINES = 9;
const LEAST_ZOOM_FOR_PORTS = 30;
/** In pixels. */
const LEAST_RADIUS = 1.5;
const RARE_RADIUS = 5;

const wantsStillness = matchMedia("(prefers-reduced-motion: reduce)");

/**
 * @param {Viewer} viewer
 * @returns {Part}
 */
export function gridPart(viewer) {
  const canvas = find("grid", HTMLCanvasElement);
  const isNewView = changeDetector();
  new ResizeObserver(() => viewer.refresh()).observe(canvas);
  return (seconds) => {
    const { camera, player, selected } = viewer;
    const { pen, width, height } = blank(canvas);
    const phase = wantsStillness.matches ? 1 : player.phase;
    const mustJump = isNewView(camera, width, height) || wantsStillness.matches;
    [camera.width, camera.height] = [Math.max(width, 1), Math.max(height, 1)];
    let isMoving = false;
    if (viewer.isFollowing && selected !== null) {
      camera.centre = player.cursor.point(selected, HEAD, phase);
    } else if (camera.isFitting) {
      isMoving = camera.keepInView(extent(viewer), mustJump ? Infinity : seconds);
    }
    if (camera.zoom >= LEAST_ZOOM_FOR_LINES) drawLattice(pen, viewer);
    drawParticles(pen, viewer, phase);
    drawSignals(pen, viewer, phase);
    if (selected !== null) drawSelection(pen, viewer, selected, phase);
    return isMoving;
  };
}

/**
 * The particle under a pixel, if there is one near enough.
 * @param {Viewer} viewer
 * @param {Point} pixel
 */
export function particleAt({ camera, player }, pixel) {
  const [x, y] = camera.toGrid(pixel);
  /** @type {number | null} */
  let nearest = null;
  let least = Math.max(0.55, 12 / camera.zoom);
  for (let id = 0; id < player.recording.size; id++) {
    for (const end of [HEAD, TAIL]) {
      const point = player.cursor.point(id, end, player.phase);
      const distance = Math.hypot(point[0] - x, point[1] - y);
      if (distance < least) [nearest, least] = [id, distance];
    }
  }
  return nearest;
}

/**
 * @param {Viewer} viewer
 * @returns {Box}
 */
function extent({ player, recording }) {
  const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const row of player.cursor.rowOf) {
    const [x, y] = recording.rows.point(row, HEAD);
    box.left = Math.min(box.left, x);
    box.top = Math.min(box.top, y);
    box.right = Math.max(box.right, x);
    box.bottom = Math.max(box.bottom, y);
  }
  return box;
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Viewer} viewer
 */
function drawLattice(pen, { camera, theme }) {
  const [left, top] = camera.toGrid([0, 0]);
  const [right, bottom] = camera.toGrid([camera.width, camera.height]);
  pen.strokeStyle = theme.rule;
  pen.lineWidth = 1 / devicePixelRatio;
  pen.globalAlpha = Math.min(1, camera.zoom / 30);
  // One path of all the lines takes far longer to fill.
  const line = (/** @type {Point} */ from, /** @type {Point} */ to) => {
    pen.beginPath();
    pen.moveTo(...camera.toScreen(from));
    pen.lineTo(...camera.toScreen(to));
    pen.stroke();
  };
  for (let row = Math.ceil(top / ROW); row * ROW < bottom; row++) {
    line([left, row * ROW], [right, row * ROW]);
  }
  for (const slope of [0.5 / ROW, -0.5 / ROW]) {
    const shifts = [top * slope, bottom * slope];
    for (let k = Math.ceil(left - Math.max(...shifts)); k < right - Math.min(...shifts); k++) {
      line([k + shifts[0], top], [k + shifts[1], bottom]);
    }
  }
  pen.globalAlpha = 1;
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Viewer} viewer
 * @param {number} phase
 */
function drawParticles(pen, { camera, player: { cursor }, recording, theme }, phase) {
  const usual = Math.max(RADIUS * camera.zoom, LEAST_RADIUS);
  /** @type {(id: number, radius: number) => void} */
  const draw = (id, radius) => {
    const head = camera.toScreen(cursor.point(id, HEAD, phase));
    const reach = camera.zoom + 2 * radius;
    if (head[0] < -reach || head[0] > camera.width + reach) return;
    if (head[1] < -reach || head[1] > camera.height + reach) return;
    const tail = camera.toScreen(cursor.point(id, TAIL, phase));
    const look = recording.cover.looks.at(cursor.kind(id));
    if (Math.hypot(head[0] - tail[0], head[1] - tail[1]) > radius / 2) {
      drawTail(pen, head, tail, radius, look?.colour ?? theme.rule);
    }
    if (look) drawHead(pen, head, radius, look);
    else drawCross(pen, head, radius, theme.ink);
  };
  for (let id = 0; id < recording.size; id++) draw(id, usual);
  if (usual >= RARE_RADIUS) return;
  // From afar, the one or two particles at work would be lost in the crowd.
  const census = cursor.census();
  for (let id = 0; id < recording.size; id++) {
    if (census[cursor.kind(id)] <= 2) draw(id, RARE_RADIUS);
  }
}

/**
 * A ring, and the particle's private port numbers where they point.
 * @param {CanvasRenderingContext2D} pen
 * @param {Viewer} viewer
 * @param {number} id
 * @param {number} phase
 */
function drawSelection(pen, { camera, player, recording, theme }, id, phase) {
  const [x, y] = camera.toScreen(player.cursor.point(id, HEAD, phase));
  const radius = Math.max(RADIUS * camera.zoom, RARE_RADIUS) + 3;
  pen.strokeStyle = theme.ink;
  pen.lineWidth = 2;
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.stroke();
  if (camera.zoom < LEAST_ZOOM_FOR_PORTS || !recording.orientations) return;
  pen.font = `600 10px ${theme.font}`;
  pen.textAlign = "center";
  pen.textBaseline = "middle";
  for (let port = 0; port < 6; port++) {
    const [dx, dy] = bearing(recording.orientations[id], port);
    const [portX, portY] = [x + dx * (radius + 4), y + dy * (radius + 4)];
    pen.fillStyle = theme.ink;
    pen.beginPath();
    pen.arc(portX, portY, 6.5, 0, 2 * Math.PI);
    pen.fill();
    pen.fillStyle = theme.paper;
    pen.fillText(`${port}`, portX, portY + 0.5);
  }
}
