// A recording, indexed so that any round can be reached from any other. It may still be growing.
//
// A frame is a round in which something happened. Frame 0 is the start.

import { CRASHED, HEAD, ID, MAIL, ROLE, Rows, STATE, TAIL } from "viewer/rows.js";
import { Story } from "viewer/story.js";

/** @import { Change, Conflict, Cover, Header, Report, Round, Sent, Unread } from "viewer/format.js" */

/**
 * A message, with the rows that its two ends had when it was written.
 * @typedef {Sent & {frame: number, serial: number, fromRow: number, toRow: number}} Message
 */

/**
 * How many leading items pass `test`, which no item may pass after one has failed.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => boolean} test
 */
export function countLeading(items, test) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class Recording {
  rows = new Rows();
  /** @type {Message[]} */
  messages = [];
  /** @type {Map<number, Conflict[]>} */
  conflicts = new Map();
  /** The different contents of port memories, which rows refer to. @type {Unread[][]} */
  mails = [[]];
  /** The range of positions that any particle ever has. */
  reach = { low: Infinity, high: -Infinity };
  /** Set once the run is over. @type {Report | null} */
  report = null;
  /** Whether more rounds are to be expected. */
  isGrowing = false;
  /** @type {string[]} */
  notes = [];

  #mailNumbers = new Map([["[]", 0]]);
  #roleNumbers;
  /** Each particle's row after the last frame. */
  #latest;

  /**
   * @param {Header} header
   * @param {Cover} cover
   * @param {number} [start] the round that the header shows
   * @param {Record<number, Unread[]>} [mail] the port memories then
   */
  constructor(header, cover, start = 0, mail = {}) {
    this.cover = cover;
    this.size = header.particles.length;
    this.states = header.states;
    const orientations = header.particles.map((particle) => particle.orientation);
    /** `null` for a bare header, whose missing orientations arrive as zeros. */
    this.orientations = header.roles.length > 0 || orientations.some(Boolean) ? orientations : null;
    /** @type {Message[][]} */
    this.correspondence = header.particles.map(() => []);
    this.#roleNumbers = new Map(cover.looks.map((look, number) => [look.name, number]));
    this.#latest = Int32Array.from(header.particles, (particle) => {
      const row = this.rows.add();
      this.rows.set(row, ID, particle.id);
      this.rows.set(row, CRASHED, Number(particle.crashed));
      this.rows.set(row, STATE, particle.state ?? -1);
      this.rows.set(row, MAIL, this.#mailNumber(mail[particle.id]));
      this.#change(row, particle);
      return row;
    });
    /** Each frame's round. */
    this.rounds = [start];
    /** How many rows there are after each frame. */
    this.rowCounts = [this.size];
    this.story = new Story(header, cover.looks, this.rows, start);
  }

  get lastFrame() {
    return this.rounds.length - 1;
  }

  /**
   * The frame that shows the swarm after `round`.
   * @param {number} round
   */
  frameAt(round) {
    return Math.max(0, countLeading(this.rounds, (each) => each <= round) - 1);
  }

  /** @param {Round} round */
  append(round) {
    const { rows } = this;
    const [frame, firstRow] = [this.rounds.length, rows.length];
    const edit = (/** @type {number} */ id) => {
      if (this.#latest[id] < firstRow) this.#latest[id] = rows.add(this.#latest[id]);
      return this.#latest[id];
    };
    if (round.messages) this.#post(round.messages, frame);
    if (round.conflicts) this.conflicts.set(frame, round.conflicts);
    for (const state of round.states ?? []) this.states.push(state);
    for (const id of round.crashed ?? []) rows.set(edit(id), CRASHED, 1);
    for (const change of round.changes ?? []) this.#change(edit(change.id), change);
    for (const { id, state, mail } of round.memories ?? []) {
      rows.set(edit(id), STATE, state);
      rows.set(edit(id), MAIL, this.#mailNumber(mail));
    }
    this.rounds.push(round.round);
    this.rowCounts.push(rows.length);
    this.story.append(round, firstRow);
  }

  /**
   * @param {Sent[]} messages
   * @param {number} frame
   */
  #post(messages, frame) {
    /** @type {Map<number, number>} */
    const counts = new Map();
    for (const { from, to, kind } of messages) {
      const serial = counts.get(from) ?? 0;
      counts.set(from, serial + 1);
      const [fromRow, toRow] = [this.#latest[from], this.#latest[to]];
      const message = { from, to, kind, frame, serial, fromRow, toRow };
      this.messages.push(message);
      this.correspondence[from].push(message);
      this.correspondence[to].push(message);
    }
  }

  /**
   * @param {number} row
   * @param {Change} change
   */
  #change(row, { head, tail, role }) {
    this.rows.setNode(row, HEAD, head);
    this.rows.setNode(row, TAIL, tail);
    this.rows.set(row, ROLE, this.#roleNumbers.get(role) ?? this.cover.looks.length - 1);
    this.reach.low = Math.min(this.reach.low, this.rows.position(row));
    this.reach.high = Math.max(this.reach.high, this.rows.position(row));
  }

  /** @param {Unread[] | undefined} mail */
  #mailNumber(mail) {
    if (!mail) return 0;
    const key = JSON.stringify(mail);
    const number = this.#mailNumbers.get(key) ?? this.mails.push(mail) - 1;
    this.#mailNumbers.set(key, number);
    return number;
  }
}
