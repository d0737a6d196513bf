// The atoms and the qutrits beneath them, at the cursor's time. All text is set with textContent.

import {add_shape, cursor_of, element} from "../../web/shared.js"
import {write_explained} from "../../web/terms.js"

const GAP = 40  // from one atom to the next
const ATOM = {y: 46, radius: 13}
const TILE = {top: 108, width: 26, height: 40}

const SKELETON = `
  <header>
    <h2>Atoms and qutrits</h2>
    <ul>
      <li><abbr tabindex="0">τ and I</abbr> <i class="scale"></i></li>
      <li><i class="blockade"></i> <abbr tabindex="0">blockade</abbr></li>
      <li><i class="label-1"></i> 1 = Iτ</li>
      <li><i class="label-2"></i> 2 = τI</li>
      <li><i class="label-3"></i> 3 = ττ</li>
      <li><i class="gate"></i> gate</li>
    </ul>
  </header>
  <svg></svg>
  <p role="status"></p>`

// Atom k is at x = k·GAP, and qutrit k is between atoms k − 1 and k.
function build(svg, count, ring, on_click) {
  svg.replaceChildren()
  svg.setAttribute("viewBox", `${-GAP - 2} 0 ${(count + 1) * GAP + 4} 160`)
  const [glows, links, gates, fronts] = [0, 1, 2, 3].map(() => add_shape(svg, "g"))
  const atoms = Array.from({length: count}, (_, k) => {
    const x = k * GAP
    const glow = add_shape(glows, "ellipse", {class: "blockade", cx: x, cy: ATOM.y, rx: 58, ry: 27})
    const legs = `M${x - GAP / 2} ${TILE.top}L${x} ${ATOM.y}L${x + GAP / 2} ${TILE.top}`
    add_shape(links, "path", {class: "link", d: legs})
    const gate = add_shape(gates, "g", {class: "gate", "data-gate": k})
    add_shape(gate, "circle", {cx: x, cy: ATOM.y, r: ATOM.radius + 5})
    add_shape(gate, "rect", {x: x - 37, y: TILE.top - 5, width: 74, height: TILE.height + 10, rx: 9})
    const button = add_shape(fronts, "g", {class: "atom", role: "button", tabindex: 0, "data-atom": k})
    button.onclick = () => on_click(k)
    button.onkeydown = (event) => {
      if (["Enter", " "].includes(event.key)) {
        event.preventDefault()
        on_click(k)
      }
    }
    add_shape(button, "rect", {x: x - GAP / 2, width: GAP, height: 2 * ATOM.y})
    add_shape(button, "text", {class: "number", x, y: 13}).textContent = k % 2 ? "" : k
    const ball = add_shape(button, "circle", {cx: x, cy: ATOM.y, r: ATOM.radius})
    return {glow, gate, button, ball, hover: add_shape(button, "title")}
  })
  const qutrits = Array.from({length: count + 1}, (_, k) => {
    const x = (k - 0.5) * GAP
    const tile = add_shape(fronts, "g", {class: "qutrit", "data-site": k})
    if (!ring && (k === 0 || k === count)) {  // its other atom is out of sight
      add_shape(tile, "text", {class: "number", x, y: TILE.top + 24}).textContent = "···"
      return null
    }
    const place = {x: x - TILE.width / 2, width: TILE.width}
    const bars = [1, 2, 3].map((label) => add_shape(tile, "rect", {class: `label-${label}`, ...place}))
    const digit = add_shape(tile, "text", {class: "digit", x, y: TILE.top + 28})
    return {bars, digit, hover: add_shape(tile, "title")}
  })
  return {atoms, qutrits, count, ring}
}

function paint({atoms, qutrits, count}, density, layer, palette) {
  atoms.forEach(({glow, gate, button, ball, hover}, k) => {
    ball.style.fill = palette[Math.round(density[k] * (palette.length - 1))]
    glow.style.opacity = density[k] ** 2
    gate.classList.toggle("acting", layer > 0 && (k + layer) % 2 === 1)
    button.dataset.density = density[k]
    hover.textContent = `atom ${k}: ⟨n⟩ = ${density[k].toFixed(4)}`
  })
  qutrits.forEach((qutrit, k) => {
    if (qutrit === null) {
      return
    }
    const [left, right] = [density[(k + count - 1) % count], density[k % count]]
    const weights = [left, right, Math.max(1 - left - right, 0)]
    let y = TILE.top
    qutrit.bars.forEach((bar, label) => {
      bar.setAttribute("y", y)
      bar.setAttribute("height", weights[label] * TILE.height)
      y += weights[label] * TILE.height
    })
    qutrit.digit.textContent = weights.findIndex((weight) => weight > 1 - 1e-9) + 1 || ""
    qutrit.hover.textContent = `site ${k % count}: ` +
      weights.map((weight, label) => `P(${label + 1}) = ${weight.toFixed(4)}`).join(", ")
  })
}

function narration(layer) {
  if (layer === 0) {
    return "Each qutrit records the two atoms above it. Click an atom to flip it, or press Play."
  }
  return `Layer ${layer} has acted on the ${layer % 2 ? "even" : "odd"} atoms, ` +
    "and so on the boxed pairs of qutrits."
}

export function render({model}) {
  const card = element("section", {innerHTML: SKELETON})
  const [svg, status] = [card.querySelector("svg"), card.querySelector("p")]
  const cursor = cursor_of("rydberg")
  const stops = model.palette.filter((_, k) => k % 31 === 0)
  card.querySelector(".scale").style.background = `linear-gradient(90deg, ${stops})`
  let parts = null

  const flip = (atom) => {
    cursor.move({playing: false}, true)
    model.send_msg({atom})
  }
  const draw = () => {
    const {scene, refusal} = model, layer = Math.round(2 * cursor.t)
    const density = scene.densities?.[layer - scene.first]
    card.dataset.stale = model.stale || !density
    if (!density) {
      return
    }
    if (parts?.count !== density.length || parts.ring !== scene.ring) {
      parts = build(svg, density.length, scene.ring, flip)
    }
    paint(parts, density, layer, model.palette)
    parts.atoms.forEach(({button}, k) => button.classList.toggle("refused", k === refusal.atom))
    write_explained(status, refusal.reason ?? narration(layer), model.terms)
    status.className = refusal.reason ? "refusal" : ""
    card.dataset.layer = layer
  }
  for (const name of ["scene", "refusal", "stale"]) {
    model.on(name, draw)
  }
  cursor.listen(model, draw)
  draw()
  return card
}
