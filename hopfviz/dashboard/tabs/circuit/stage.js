// Over the map: the bricks, and the past light cone of a point, which a click collapses.

import {clip_to} from "../../figure/overlay.js"
import {build_frame} from "../../figure/surround.js"
import {animate, clamp} from "../../web/shared.js"
import {gates} from "./gates.js"
import {site_row} from "./sites.js"

const MOST_BRICK_LAYERS = 12
const [INK, RHO, V] = ["#23264d", "#0072b2", "#d55e00"]

// The left site of the gate that a site has just come out of.
const top_gate = ({site, layer}) => site - Math.abs((site + layer - 1) % 2)

// A gate of layer n lies between the map's rows for the times before and after it.
function brick(pen, {x, y}, left, layer, shrunk = 0) {
  const [width, height] = [x(1.7) - x(0), clamp(0.3 * (y(0) - y(0.5)), 2.5, 14)]
  const size = 1 - 0.7 * shrunk
  const corner = [x(left + 0.5) - size * width / 2, y(layer / 2 - 0.25) - height / 2]
  pen.roundRect(...corner, size * width, height, height / 2)
}

function draw_bricks(pen, axes, layers) {
  const {x: sites} = axes.pixels
  pen.beginPath()
  for (let layer = 1; layer <= layers; layer++) {
    for (let left = sites.centre(0) - 1; left <= sites.centre(sites.count - 1); left++) {
      if ((left + layer) % 2) {
        brick(pen, axes, left, layer)
      }
    }
  }
  Object.assign(pen, {fillStyle: "#ffffffd0", strokeStyle: `${INK}90`})
  pen.fill()
  pen.stroke()
}

// With "fallen" from 0 to 1 the gates sink, the highest first, into the row of tensors.
function draw_cone(pen, axes, apex, {is_lit, fallen}) {
  const {box, x, y} = axes, middle = top_gate(apex) + 0.5, n = apex.layer
  const outline = new Path2D()
  outline.moveTo(x(middle - n - 0.5), y(0))
  outline.lineTo(x(middle), y(n / 2 + 0.25))
  outline.lineTo(x(middle + n + 0.5), y(0))
  if (is_lit) {
    const outside = new Path2D(outline)
    outside.rect(box.left, box.top, box.width, box.height)
    pen.fillStyle = "#ffffff70"
    pen.fill(outside, "evenodd")
    pen.fillStyle = `rgb(255 255 255 / ${fallen * 0.6})`
    pen.fill(outline)
  }
  Object.assign(pen, {strokeStyle: INK, lineWidth: 1.5})
  pen.setLineDash([5, 4])
  pen.stroke(outline)
  pen.setLineDash([])

  if (is_lit && fallen < 1) {
    const front = 1 + (n - 1) * (1 - fallen)  // the gates above it have come down to it
    pen.beginPath()
    for (let layer = 1; layer <= Math.min(Math.ceil(front), n); layer++) {
      for (let k = 0; k <= n - layer; k++) {
        brick(pen, axes, middle - 0.5 - (n - layer) + 2 * k, layer, Math.max(layer - front, 0))
      }
    }
    Object.assign(pen, {fillStyle: `${INK}d8`, strokeStyle: "#ffffffc0", lineWidth: 0.75})
    pen.fill()
    pen.stroke()
  }
  if (fallen > 0) {  // the row takes in one layer after another, and widens as it does
    const [cells, height] = [1 + (n - 1) * fallen, y((1 + (n - 1) * (1 - fallen)) / 2)]
    const radius = clamp(0.42 * (x(1) - x(0)), 3.5, 13)
    pen.fillStyle = INK
    pen.fillRect(x(middle - cells), height - 1.5, x(2 * cells) - x(0), 3)
    for (let k = 0; k < 2 * Math.round(cells); k++) {
      Object.assign(pen, {fillStyle: k % 2 ? V : RHO, strokeStyle: "#fff", lineWidth: 1.5})
      pen.beginPath()
      pen.arc(x(middle + 0.5 - Math.round(cells) + k), height, radius, 0, 2 * Math.PI)
      pen.fill()
      pen.stroke()
    }
    if (fallen === 1) {
      Object.assign(pen, {font: "bold 16px Roboto, sans-serif", textAlign: "center", lineWidth: 4})
      const words = [`${gates(n)} = one row of ${2 * n} small tensors`,
        clamp(x(middle), box.left + 160, box.right - 160), height - radius - 8]
      pen.fillStyle = INK
      pen.strokeText(...words)
      pen.fillText(...words)
    }
  }
  Object.assign(pen, {fillStyle: INK, strokeStyle: "#fff", lineWidth: 2})
  pen.beginPath()
  pen.arc(x(apex.site), y(n / 2), 5.5, 0, 2 * Math.PI)
  pen.fill()
  pen.stroke()
}

export function render(context) {
  const {model} = context, {frame, find, cursor, overlay} = build_frame(context)
  let [pointed, fallen, stop] = [null, model.apex.length ? 1 : 0, () => {}]

  const clicked = () => model.apex[1] > 0 ? {site: model.apex[0], layer: model.apex[1]} : null
  const is_same = (a, b) => a?.site === b?.site && a?.layer === b?.layer
  const place = (point) => point && model.layers > 0 && 2 * point.t < model.layers + 0.5
    ? {site: Math.round(point.site), layer: Math.max(Math.round(2 * point.t), 1)} : null

  // The cone under the pointer, or else the clicked one, or else one to start with.
  const announce = () => {
    const site = model.row[model.row.length >> 1]?.site ?? 0
    const layer = Math.max(Math.ceil(0.75 * model.layers), Math.min(model.layers, 11))
    const apex = [pointed, clicked(), {site, layer}].find(
      (one) => one && one.layer <= model.layers)
    cursor.move({apex: apex.layer ? apex : null, is_collapsed: is_same(apex, clicked())})
    frame.dataset.apex = `${apex.site} ${apex.layer}`
  }
  overlay.on_point = (point) => {
    if (!is_same(place(point), pointed)) {
      pointed = place(point)
      announce()
    }
  }
  overlay.on_click = (point) => {
    const apex = place(point)
    model.apex = apex && !is_same(apex, clicked()) ? [apex.site, apex.layer] : []
  }
  model.on("apex", () => {
    stop()
    fallen = 0
    announce()
    if (clicked()) {
      stop = animate(clamp(120 * clicked().layer, 700, 1800), (done) => {
        frame.dataset.fallen = fallen = done
        overlay.draw()
      })
    }
  })
  model.on("layers", announce)
  model.on("row", announce)

  overlay.painters.unshift((pen, axes) => {
    clip_to(pen, axes.box)
    if (axes.pixels && axes.pixels.y.count <= MOST_BRICK_LAYERS + 1) {
      draw_bricks(pen, axes, axes.pixels.y.count - 1)
    }
  })
  overlay.painters.push((pen, axes) => {
    const {apex, is_collapsed} = cursor
    clip_to(pen, axes.box)
    const is_lit = is_collapsed || pointed !== null
    if (apex && (is_lit || cursor.t >= cursor.end)) {
      draw_cone(pen, axes, apex, {is_lit, fallen: is_collapsed && model.collapses ? fallen : 0})
    }
  }, site_row(find(".picture"), model))
  announce()
  return frame
}
