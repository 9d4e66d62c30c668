// The space-time diagram: each particle's position against the round, coloured by its role.
//
// It is painted a column of pixels at a time and a few milliseconds a frame, so that neither a
// long recording nor a growing one holds the page up.

import { Cursor } from "viewer/cursor.js";
import { changeDetector, find } from "viewer/dom.js";
import { timeAxis } from "viewer/timeline.js";

/** @import { Recording } from "viewer/recording.js" */
/** @import { Part, Viewer } from "viewer/viewer.js" */

const MILLISECONDS_A_FRAME = 5;
/** Smaller swarms are painted at twice the resolution, which smooths their lines. */
const MOST_SMOOTHED_PARTICLES = 200;
const FADED_ALPHA = 70;

/**
 * @param {Viewer} viewer
 * @returns {Part}
 */
export function spacetimePart(viewer) {
  const canvas = find("spacetime", HTMLCanvasElement);
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const isNewPicture = changeDetector();
  /** @type {Painting} */
  let painting;
  return () => {
    const { recording, selected, theme } = viewer;
    const density = recording.size <= MOST_SMOOTHED_PARTICLES ? 2 : 1;
    const [width, height] = [canvas.clientWidth * density, canvas.clientHeight * density];
    if (width === 0 || height === 0) return;
    const { first, span } = timeAxis(recording);
    const [low, high] = spaceAxis(recording);
    if (isNewPicture(recording, selected, theme, width, height, span, low, high)) {
      if (canvas.width !== width || canvas.height !== height) {
        [canvas.width, canvas.height] = [width, height];
      }
      painting = new Painting(viewer, new ImageData(width, height), { first, span, low, high });
    }
    const [begin, deadline] = [painting.column, performance.now() + MILLISECONDS_A_FRAME];
    let hasMore;
    do hasMore = painting.paintColumn(); while (hasMore && performance.now() < deadline);
    // The old picture stays where the new one has yet to be painted.
    const end = hasMore ? painting.column : width;
    if (painting.column > begin) {
      pen.putImageData(painting.image, 0, 0, begin, 0, end - begin, height);
    } else if (begin === 0) pen.clearRect(0, 0, width, height);
    return hasMore;
  };
}

/**
 * Grows in steps, so that a live run seldom has to be painted anew.
 * @param {Recording} recording
 */
function spaceAxis({ reach: { low, high } }) {
  const step = 2 ** Math.ceil(Math.log2(Math.max(1, (high - low) / 12)));
  return [Math.floor((low - 0.5) / step) * step, Math.ceil((high + 0.5) / step) * step];
}

/**
 * A colour as one pixel of an image.
 * @param {string} colour `#rrggbb`
 * @param {number} alpha
 */
function packed(colour, alpha) {
  const channels = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
  return new Uint32Array(Uint8Array.of(...channels, alpha).buffer)[0];
}

class Painting {
  column = 0;
  #axes;
  #cursor;
  #selected;
  #pixels;
  #strong;
  #usual;
  /** Where each particle's line left the last column. */
  #heights;
  /** For each pixel of the column, how common the role in it is. Rarer ones cover it. */
  #crowds;

  /**
   * @param {Viewer} viewer
   * @param {ImageData} image
   * @param {{first: number, span: number, low: number, high: number}} axes
   */
  constructor({ recording, selected, theme }, image, axes) {
    const colours = [...recording.cover.looks.map((look) => look.colour), theme.muted];
    this.image = image;
    this.#axes = axes;
    this.#cursor = new Cursor(recording);
    this.#selected = selected;
    this.#pixels = new Uint32Array(image.data.buffer);
    this.#strong = colours.map((colour) => packed(colour, 255));
    this.#usual = colours.map((colour) => packed(colour, selected === null ? 255 : FADED_ALPHA));
    this.#heights = new Float64Array(recording.size);
    this.#crowds = new Float64Array(image.height);
  }

  /** False if there is no further column, or no rounds for it yet. */
  paintColumn() {
    const [cursor, { first, span, low, high }] = [this.#cursor, this.#axes];
    const { rows, rounds, lastFrame, size } = cursor.recording;
    const { width, height } = this.image;
    const time = first + (this.column + 1) / width * span;
    if (this.column === width || time > rounds[lastFrame]) return false;
    cursor.seek(cursor.recording.frameAt(Math.ceil(time)));
    const phase = Math.min(1, time - rounds[cursor.frame] + 1);
    const census = cursor.census();
    const dead = census.length - 1;
    const scale = height / (high - low);
    const usualReach = Math.min(Math.max(scale * 0.22, 0.5), 4);
    this.#crowds.fill(Infinity);

    for (let id = 0; id < size; id++) {
      const row = cursor.rowOf[id];
      const before = rows.position(cursor.rowBefore(id));
      const y = (high - before - (rows.position(row) - before) * phase) * scale;
      const lastY = this.column === 0 ? y : this.#heights[id];
      this.#heights[id] = y;
      const kind = cursor.kind(id);
      const isSelected = id === this.#selected;
      if (kind === dead && this.column % 8 >= 3) continue;
      const crowd = isSelected ? 0 : kind === dead ? size + 1 : census[kind];
      const colour = (isSelected ? this.#strong : this.#usual)[kind];
      const reach = kind === dead ? 0.7 : Math.max(usualReach, crowd <= 2 ? 1.2 : 0);
      const bottom = Math.min(height, Math.round(Math.max(y, lastY) + reach));
      for (let at = Math.max(0, Math.round(Math.min(y, lastY) - reach)); at < bottom; at++) {
        if (crowd >= this.#crowds[at]) continue;
        this.#crowds[at] = crowd;
        this.#pixels[at * width + this.column] = colour;
      }
    }
    this.column++;
    return true;
  }
}
