// The form that starts a new live run.

import { find } from "viewer/dom.js";

/**
 * @typedef {object} Item
 * @property {string} label
 * @property {string} algorithm
 * @property {string} line empty unless the scenario is a pattern
 * @property {string} scheduler
 * @property {string} seed empty if each run draws its own
 */

/** @typedef {{scenarios: Item[], algorithms: string[], schedulers: string[]}} Menu */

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
  for (const name of menu.algorithms) algorithm.add(new Option(name));
  const schedulers = [...menu.schedulers, ...menu.scenarios.map((item) => item.scheduler)];
  for (const name of new Set(schedulers)) scheduler.add(new Option(name));

  const fill = () => {
    const item = menu.scenarios[Number(scenario.value)];
    if (!item) return line.focus();
    [algorithm.value, scheduler.value] = [item.algorithm, item.scheduler];
    [line.value, seed.value] = [item.line, item.seed];
    seed.placeholder = item.seed || "drawn";
  };
  fill();
  scenario.addEventListener("change", fill);
  line.addEventListener("input", () => {
    scenario.value = TYPED;
    seed.placeholder = "drawn";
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
