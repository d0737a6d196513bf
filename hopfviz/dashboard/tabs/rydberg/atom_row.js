// The atoms, the qutrits beneath them, and the player. All text is set with textContent.

const GAP = 40  // from one atom to the next
const ATOM = {y: 46, radius: 13}
const TILE = {top: 108, width: 26, height: 40}
const PAUSE = 550  // milliseconds on each layer

const SKELETON = `
  <header>
    <h2>Atoms and qutrits</h2>
    <button class="play"></button>
    <button class="back" aria-label="Previous layer">‹</button>
    <input type="range" min="0" aria-label="Layer">
    <button class="forward" aria-label="Next layer">›</button>
    <output></output>
  </header>
  <svg></svg>
  <ul>
    <li>τ <i class="scale"></i> I</li>
    <li><i class="blockade"></i> blockade</li>
    <li><i class="label-1"></i> 1 = Iτ</li>
    <li><i class="label-2"></i> 2 = τI</li>
    <li><i class="label-3"></i> 3 = ττ</li>
    <li><i class="gate"></i> gate</li>
  </ul>
  <p role="status"></p>`

function add(parent, tag, attributes = {}) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag)
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value))
  return parent.appendChild(element)
}

// Atom k is at x = k·GAP, and qutrit k is between atoms k − 1 and k.
function build(svg, count, ring, on_click) {
  svg.replaceChildren()
  svg.setAttribute("viewBox", `${-GAP - 2} 0 ${(count + 1) * GAP + 4} 160`)
  const [glows, links, gates, fronts] = [0, 1, 2, 3].map(() => add(svg, "g"))
  const atoms = Array.from({length: count}, (_, k) => {
    const x = k * GAP
    const glow = add(glows, "ellipse", {class: "blockade", cx: x, cy: ATOM.y, rx: 58, ry: 27})
    const legs = `M${x - GAP / 2} ${TILE.top}L${x} ${ATOM.y}L${x + GAP / 2} ${TILE.top}`
    add(links, "path", {class: "link", d: legs})
    const gate = add(gates, "g", {class: "gate", "data-gate": k})
    add(gate, "circle", {cx: x, cy: ATOM.y, r: ATOM.radius + 5})
    add(gate, "rect", {x: x - 37, y: TILE.top - 5, width: 74, height: TILE.height + 10, rx: 9})
    const button = add(fronts, "g", {class: "atom", role: "button", tabindex: 0, "data-atom": k})
    button.onclick = () => on_click(k)
    button.onkeydown = (event) => ["Enter", " "].includes(event.key) && on_click(k)
    add(button, "text", {class: "number", x, y: 13}).textContent = k % 2 ? "" : k
    const ball = add(button, "circle", {cx: x, cy: ATOM.y, r: ATOM.radius})
    return {glow, gate, button, ball, hover: add(button, "title")}
  })
  const qutrits = Array.from({length: count + 1}, (_, k) => {
    const x = (k - 0.5) * GAP
    const tile = add(fronts, "g", {class: "qutrit", "data-site": k})
    if (!ring && (k === 0 || k === count)) {  // its other atom is out of sight
      add(tile, "text", {class: "number", x, y: TILE.top + 24}).textContent = "···"
      return null
    }
    const place = {x: x - TILE.width / 2, width: TILE.width}
    const bars = [1, 2, 3].map((label) => add(tile, "rect", {class: `label-${label}`, ...place}))
    const digit = add(tile, "text", {class: "digit", x, y: TILE.top + 28})
    return {bars, digit, hover: add(tile, "title")}
  })
  return {atoms, qutrits, count, ring}
}

function paint({atoms, qutrits, count}, {density, colours, layer}) {
  atoms.forEach(({glow, gate, button, ball, hover}, k) => {
    ball.style.fill = colours[k]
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
  const card = document.createElement("section")
  card.innerHTML = SKELETON
  const find = (selector) => card.querySelector(selector)
  const [play, slider, status] = [find(".play"), find("input"), find("p")]
  let parts = null
  let timer = null

  const go = (layer) => { model.layer = Math.max(0, Math.min(layer, model.scene.layers ?? 0)) }
  const set_playing = (playing) => {
    clearInterval(timer)
    timer = playing ? setInterval(advance, PAUSE) : null
    play.textContent = playing ? "Pause" : "Play"
  }
  const advance = () => {
    if (model.layer >= model.scene.layers || !card.checkVisibility()) {
      set_playing(false)
    } else if (model.layer === model.scene.layer) {  // never run ahead of a busy server
      go(model.layer + 1)
    }
  }
  const stop_at = (layer) => {
    set_playing(false)
    go(layer)
  }
  play.onclick = () => {
    if (timer === null) {
      go(model.layer >= model.scene.layers ? 0 : model.layer + 1)
    }
    set_playing(timer === null)
  }
  find(".back").onclick = () => stop_at(model.layer - 1)
  find(".forward").onclick = () => stop_at(model.layer + 1)
  slider.oninput = () => stop_at(slider.valueAsNumber)
  const flip = (atom) => {
    set_playing(false)
    model.send_msg({atom})
  }

  const draw = () => {
    const {scene, refusal} = model
    if (!scene.density) {
      return
    }
    if (parts?.count !== scene.density.length || parts.ring !== scene.ring) {
      parts = build(find("svg"), scene.density.length, scene.ring, flip)
    }
    paint(parts, scene)
    parts.atoms.forEach(({button}, k) => button.classList.toggle("refused", k === refusal.atom))
    find(".scale").style.background = `linear-gradient(90deg, ${scene.scale})`
    find("output").textContent = `t = ${(scene.layer / 2).toFixed(1)}`
    slider.max = scene.layers
    slider.value = model.layer
    status.textContent = refusal.reason ?? narration(scene.layer)
    status.className = refusal.reason ? "refusal" : ""
    Object.assign(card.dataset, {layer: scene.layer, stale: model.stale})
  }
  for (const name of ["scene", "refusal", "stale"]) {
    model.on(name, draw)
  }
  model.on("remove", () => set_playing(false))
  set_playing(false)
  draw()
  return card
}
