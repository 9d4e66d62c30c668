// What the page is showing, and the loop that redraws its parts while anything moves.

import { Camera } from "viewer/camera.js";
import { readTheme } from "viewer/dom.js";
import { Player } from "viewer/player.js";

/** @import { Source } from "viewer/player.js" */
/** @import { Recording } from "viewer/recording.js" */

/**
 * Brings a part of the page up to date. It gives true to be called again at the next frame.
 * @typedef {(seconds: number) => boolean | void} Part
 */

/** A tab that was hidden carries on where it was. */
const LONGEST_TICK_SECONDS = 0.25;

export class Viewer {
  camera = new Camera();
  theme = readTheme();
  /** @type {number | null} */
  selected = null;
  isFollowing = false;
  /** Whether a click on a particle kills it. */
  isArmed = false;
  /** Kills a particle, if the run is live. @type {((id: number) => void) | null} */
  kill = null;
  /** @type {Part[]} */
  parts = [];
  #isScheduled = false;
  /** When the last frame was drawn, if the loop has run since. @type {number | null} */
  #drawnAt = null;

  /**
   * @param {Recording} recording
   * @param {number} speed
   * @param {Source | null} source
   */
  constructor(recording, speed, source) {
    this.player = new Player(recording, speed, source);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
      this.theme = readTheme();
      this.refresh();
    });
  }

  get recording() {
    return this.player.recording;
  }

  /**
   * @param {Recording} recording
   * @param {number} speed
   */
  load(recording, speed) {
    this.player = new Player(recording, speed, this.player.source);
    this.camera = new Camera();
    this.isArmed = false;
    this.select(null);
  }

  /** @param {number | null} id */
  select(id) {
    this.selected = id;
    this.isFollowing &&= id !== null;
    this.refresh();
  }

  /** @param {number} round */
  goTo(round) {
    this.player.seekRound(round);
    this.refresh();
  }

  refresh() {
    if (!this.#isScheduled) requestAnimationFrame((now) => this.#draw(now));
    this.#isScheduled = true;
  }

  /** @param {number} now */
  #draw(now) {
    this.#isScheduled = false;
    const seconds = Math.min((now - (this.#drawnAt ?? now - 16)) / 1000, LONGEST_TICK_SECONDS);
    const wishes = [this.player.tick(seconds), ...this.parts.map((part) => part(seconds))];
    this.#drawnAt = wishes.includes(true) ? now : null;
    if (this.#drawnAt !== null) this.refresh();
  }
}
