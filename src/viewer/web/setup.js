// The form that starts a new live run.

import { find, make } from "viewer/dom.js";

/**
 * How an algorithm takes a scenario. One that refuses it has none.
 * @typedef {object} Fit
 * @property {string} scheduler
 * @property {boolean} suits whether the scenario meets its assumptions
 */

/** @typedef {Record<string, Fit | undefined>} Fits */

/**
 * @typedef {object} Item
 * @property {string} label
 * @property {string} algorithm
 * @property {string} line empty unless the scenario is a pattern
 * @property {string} scheduler
 * @property {string} seed empty if each run draws its own
 * @property {Fits} fits
 */

/** @typedef {{scenarios: Item[], algorithms: string[], schedulers: string[], typed: Fits}} Menu */

const TYPED = "typed";

/**
 * @param {Menu} menu
 * @param {(choice: object) => void} start
 */
export function setUpForm(menu, start) {
  const [scenario, algorithm, scheduler] = ["scenario", "algorithm", "scheduler"]
    .map((id) => find(id, HTMLSelectElement));
  const [line, seed] = ["line", "seed"].map((id) => find(id, HTMLInputElement));
  menu.scenarios.forEach((item, index) => scenario.add(new Option(item.label, `${index}`)));
  scenario.add(new Option("Your own pattern", TYPED));
  const schedulers = [...menu.schedulers, ...menu.scenarios.map((item) => item.scheduler)];
  for (const name of new Set(schedulers)) scheduler.add(new Option(name));

  /** @type {() => Item | undefined} */
  const picked = () => menu.scenarios[Number(scenario.value)];
  const fits = () => picked()?.fits ?? menu.typed;
  let isSchedulerUsersOwn = false;
  const fill = () => {
    const item = picked();
    offer(algorithm, menu.algorithms, fits(), item?.algorithm ?? algorithm.value);
    seed.placeholder = item?.seed || "drawn";
    if (!item) return line.focus();
    [scheduler.value, line.value, seed.value] = [item.scheduler, item.line, item.seed];
    isSchedulerUsersOwn = false;
  };
  fill();
  scenario.addEventListener("change", fill);
  line.addEventListener("input", () => {
    scenario.value = TYPED;
    fill();
  });
  scheduler.addEventListener("change", () => isSchedulerUsersOwn = true);
  algorithm.addEventListener("change", () => {
    const usual = fits()[algorithm.value]?.scheduler;
    if (usual && !isSchedulerUsersOwn) scheduler.value = usual;
  });
  find("setup", HTMLFormElement).addEventListener("submit", (event) => {
    event.preventDefault();
    // The keys belong to the viewer again.
    if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
    const isTyped = scenario.value === TYPED;
    start({
      ...isTyped ? { line: line.value } : { scenario: Number(scenario.value) },
      algorithm: algorithm.value,
      scheduler: scheduler.value,
      seed: seed.value,
    });
  });
}

/**
 * Lists first the algorithms that a scenario suits.
 * @param {HTMLSelectElement} select
 * @param {string[]} names
 * @param {Fits} fits
 * @param {string} chosen
 */
function offer(select, names, fits, chosen) {
  const options = (/** @type {boolean | undefined} */ suits) =>
    names.filter((name) => fits[name]?.suits === suits).map((name) => new Option(name));
  const groups = [
    Object.assign(make("optgroup", "", ...options(false)), { label: "Not made for it" }),
    Object.assign(make("optgroup", "", ...options(undefined)), {
      label: "Cannot run it",
      disabled: true,
    }),
  ];
  select.replaceChildren(...options(true), ...groups.filter((group) => group.hasChildNodes()));
  select.value = chosen;
}
