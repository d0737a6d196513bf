// A clear sheet over a plot, for what must follow the pointer without a redraw of the plot.

import {element} from "../web/shared.js"
import {pixels_of} from "./pixels.js"

const CURSOR_COLOUR = "#00875f"

// Each of the painters gets a pen, and the plot's box, scales and pixels.
export function make_overlay(picture, model, view) {
  const sheet = picture.appendChild(
    element("canvas", {className: "overlay arrows", role: "img", tabIndex: 0}))
  const overlay = {sheet, painters: [], on_click: () => {}, on_point: () => {}, on_attach: () => {}}
  let plot = null
  let waiting

  overlay.draw = () => {
    const [width, height] = [picture.clientWidth, picture.clientHeight]
    const ratio = devicePixelRatio
    Object.assign(sheet, {width: width * ratio, height: height * ratio})  // which clears it
    sheet.dataset.attached = Boolean(plot && width && plot.frame.bbox.width)
    if (sheet.dataset.attached === "false") {
      return
    }
    const {bbox, x_scale, y_scale} = plot.frame
    const pen = sheet.getContext("2d")
    pen.scale(ratio, ratio)
    const axes = {
      box: bbox,
      x: (value) => x_scale.compute(value),
      y: (value) => y_scale.compute(value),
      pixels: pixels_of(plot.model),
    }
    for (const paint of overlay.painters) {
      pen.save()
      paint(pen, axes)
      pen.restore()
    }
  }

  // Bokeh builds a new figure's view some time after the figure arrives.
  overlay.attach = () => {
    clearTimeout(waiting)
    const views = [...view.views.all_views()]
    const found = views.find((part) => part.model.id === model.figure_id) ?? null
    if (found !== plot) {
      plot = overlay.plot = found
      plot?.repainted.connect(overlay.draw)
      plot?.canvas_view.events_el.removeAttribute("tabindex")  // the sheet takes the keys
      overlay.on_attach()
      overlay.draw()
    }
    if (plot === null && model.figure_id) {
      waiting = setTimeout(overlay.attach, 30)
    }
  }

  // The formula is typeset late, and takes room. Bokeh can miss that, and would draw over it.
  const resizing = new ResizeObserver(([{contentRect}]) => {
    overlay.attach()
    const misfit = (side) => Math.abs(plot.canvas_view.bbox[side] - contentRect[side]) > 1
    if (plot && contentRect.height && ["width", "height"].some(misfit)) {
      plot.invalidate_layout()
    }
  })
  resizing.observe(picture)
  model.on("remove", () => {
    resizing.disconnect()
    clearTimeout(waiting)
  })
  return overlay
}

export function clip_to(pen, box) {
  pen.beginPath()
  pen.rect(box.left, box.top, box.width, box.height)
  pen.clip()
}

// The time cursor, the sites that other plots show, and while playing, a cover over later times.
export function draw_cursor(pen, {box, x, y, pixels}, model, cursor) {
  clip_to(pen, box)
  const rule = (is_upright, place, dashes) => {
    for (const [colour, width] of [["#ffffffb0", 4], [CURSOR_COLOUR, 2]]) {
      Object.assign(pen, {strokeStyle: colour, lineWidth: width})
      pen.setLineDash(dashes)
      pen.beginPath()
      pen.moveTo(...is_upright ? [place, box.top] : [box.left, place])
      pen.lineTo(...is_upright ? [place, box.bottom] : [box.right, place])
      pen.stroke()
    }
  }
  const on_pixel = (axis, place) => axis ? axis.centre(axis.index(place)) : place
  const along = model.axes.indexOf("t")
  if (along >= 0 && cursor.t !== null && (cursor.t < cursor.end || cursor.site !== null)) {
    const t = along ? on_pixel(pixels?.y, cursor.t) : cursor.t
    const edge = along ? y(t + (pixels?.y.step ?? 0) / 2) : x(t)
    if (cursor.playing || model.covers_later) {
      pen.fillStyle = "#ffffffe8"
      pen.fillRect(...along
        ? [box.left, box.top, box.width, edge - box.top] : [edge, box.top, box.width, box.height])
    }
    rule(!along, along && !model.covers_later ? y(t) : edge, [])
  }
  if (["site", "atom"].includes(model.axes[0])) {
    for (const site of cursor.site === null ? model.marks : [cursor.site]) {
      rule(true, x(cursor.site === null ? site : on_pixel(pixels?.x, site)), [6, 4])
    }
  }
}
