// The arrow follows the pointer over the near half of the sphere, or the far half: it changes
// sides when it is dragged over the rim.

import {add_shape, element, follow} from "../web/shared.js"

const [TURN, TILT] = [0.5, 0.3]  // of the viewer, from the x axis
const [sin, cos] = [Math.sin, Math.cos]
const RIGHT = [-sin(TURN), cos(TURN), 0]
const DOWN = [sin(TILT) * cos(TURN), sin(TILT) * sin(TURN), -cos(TILT)]
const NEAR = [cos(TILT) * cos(TURN), cos(TILT) * sin(TURN), sin(TILT)]
const AXES = {"|0⟩": [0, 0, 1], "|1⟩": [0, 0, -1], "|+⟩": [1, 0, 0], "|+i⟩": [0, 1, 0]}

const seen = (vector) => [RIGHT, DOWN, NEAR].map(
  (axis) => axis.reduce((sum, part, k) => sum + part * vector[k], 0))

export function render({model}) {
  const box = element("div")
  const svg = add_shape(box, "svg", {viewBox: "-1.5 -1.3 3 2.6", role: "img"})
  add_shape(svg, "title").textContent = "Bloch sphere: drag the arrow"
  add_shape(svg, "circle", {class: "ball", r: 1})
  add_shape(svg, "ellipse", {class: "guide", rx: 1, ry: sin(TILT)})
  for (const [name, vector] of Object.entries(AXES)) {
    const [x, y] = seen(vector), out = 1 + 0.2 / Math.hypot(x, y)
    add_shape(svg, "line", {class: "guide", x2: x, y2: y})
    add_shape(svg, "text", {x: out * x, y: out * y + 0.06}).textContent = name
  }
  const [arrow, tip] = [add_shape(svg, "line", {class: "arrow"}), add_shape(svg, "circle", {r: 0.12})]
  let [side, is_held, was_outside] = [1, false, false]

  const show = ([polar, azimuth]) => {
    const [x, y, near] = seen([sin(polar) * cos(azimuth), sin(polar) * sin(azimuth), cos(polar)])
    for (const [shape, name, value] of [[arrow, "x2", x], [arrow, "y2", y], [tip, "cx", x], [tip, "cy", y]]) {
      shape.setAttribute(name, value)
    }
    side = is_held ? side : Math.sign(near) || 1
    tip.setAttribute("class", side < 0 ? "tip far" : "tip")
  }
  follow(model, "angles", (angles) => is_held || show(angles))

  const drag = (event) => {
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse())
    const length = Math.max(Math.hypot(at.x, at.y), 1)
    side *= was_outside && length === 1 ? -1 : 1
    was_outside = length > 1
    const [right, down] = [at.x / length, at.y / length]
    const near = side * Math.sqrt(Math.max(1 - right ** 2 - down ** 2, 0))
    const [x, y, z] = [0, 1, 2].map((k) => right * RIGHT[k] + down * DOWN[k] + near * NEAR[k])
    const angles = [Math.atan2(Math.hypot(x, y), z), (Math.atan2(y, x) + 2 * Math.PI) % (2 * Math.PI)]
    model.angles = angles.map((angle) => Math.floor(100 * angle) / 100)
    show(model.angles)
  }
  svg.onpointerdown = (event) => {
    svg.setPointerCapture(event.pointerId)
    side = event.target === tip ? side : 1
    is_held = true
    was_outside = false
    drag(event)
  }
  svg.onpointermove = (event) => is_held && drag(event)
  svg.onlostpointercapture = () => { is_held = false }
  return box
}
