// The cost of the light cone that the stage announces: for a state vector, and for the row.

import {cursor_of, element} from "../../web/shared.js"
import {write_explained} from "../../web/terms.js"
import {gates} from "./gates.js"

const SKELETON = `
  <p></p>
  <section class="theirs"><p></p><output></output><p></p></section>
  <section class="ours"><p></p><output></output><p></p></section>
  <p></p>`
const UNITS = ["bytes", "kB", "MB", "GB", "TB", "petabytes", "exabytes"]

// A number from its decimal logarithm.
function written(logarithm) {
  if (logarithm < 9) {
    return Math.round(10 ** logarithm).toLocaleString("en")
  }
  const power = Math.floor(logarithm + 0.002)
  const raised = [...`${power}`].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit]).join("")
  return `${(10 ** (logarithm - power)).toFixed(1)} × 10${raised}`
}

function memory(logarithm) {
  const bytes = logarithm + Math.log10(16), unit = Math.floor(bytes / 3)
  return unit < UNITS.length
    ? `${+(10 ** (bytes - 3 * unit)).toPrecision(2)} ${UNITS[unit]}` : "more than any computer holds"
}

export function render({model}) {
  const card = element("aside", {innerHTML: SKELETON})
  const places = card.querySelectorAll("p, output"), cursor = cursor_of("circuit")
  let shown = ""
  const write = () => {
    const {amplitudes, numbers, bonds} = model.counts, {site, layer: n} = cursor.apex ?? {}
    card.hidden = !(n < amplitudes?.length)
    if (card.hidden) {
      return
    }
    card.classList.toggle("unsolved", !numbers)
    const ours = numbers && Math.log10(numbers[n])
    const texts = [
      `Site ${`${site}`.replace("-", "−")} at t = ${n / 2} depends on the ${gates(n)} ` +
        "in its past light cone.",
      "A state vector would need", written(amplitudes[n]), `amplitudes: ${memory(amplitudes[n])}`,
      ...numbers
        ? ["Our row of tensors holds", written(ours), `numbers: ${memory(ours)}, at bond ${bonds[n]}`]
        : ["With no algebra there is", "no row", "and nothing collapses."],
      cursor.is_collapsed && numbers ? "Click the dot again to bring the gates back."
        : ours > amplitudes[n] ? "So early, a state vector is smaller. Try a later time."
        : `Point at the picture${numbers ? ", and click to collapse the gates" : ""}.`,
    ]
    if (shown !== (shown = `${texts}`)) {
      texts.forEach((text, k) => write_explained(places[k], text, model.terms))
    }
  }
  cursor.listen(model, write)
  model.on("counts", write)
  write()
  return card
}
