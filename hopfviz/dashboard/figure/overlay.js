// A clear sheet over a plot, for what must follow the pointer without a redraw of the plot.

import {clamp, element} from "../web/shared.js"

const CURSOR_COLOUR = "#00875f"

// A map's pixels, or nothing for any other plot.
export function pixels_of(plot) {
  const {x, y, dw, dh, image} = plot?.renderers[0].data_source.data ?? {}
  const axis = (start, length, count) => ({
    count,
    step: length / count,
    index: (place) => clamp(Math.floor((place - start) * count / length - 1e-9), 0, count - 1),
    centre: (index) => +(start + (index + 0.5) * length / count).toPrecision(12),
  })
  return image && {
    x: axis(x[0], dw[0], image[0].shape[1]),
    y: axis(y[0], dh[0], image[0].shape[0]),
    values: image[0],
  }
}

// Each of the painters gets a pen, and the plot's box, scales and pixels.
export function make_overlay(picture, model, view) {
  const sheet = picture.appendChild(element("canvas", {className: "overlay"}))
  const overlay = {painters: [], on_click: () => {}, on_point: () => {}, on_attach: () => {}}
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
      plot = found
      plot?.repainted.connect(overlay.draw)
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

  const point_of = (event) => {
    const corner = picture.getBoundingClientRect()
    const [x, y] = [event.clientX - corner.left, event.clientY - corner.top]
    const is_on_tool = event.composedPath().some((part) => part.matches?.(".bk-Toolbar"))
    return plot?.frame.bbox.contains(x, y) && !is_on_tool ? {
      [model.axes[0]]: plot.frame.x_scale.invert(x),
      [model.axes[1]]: plot.frame.y_scale.invert(y),
    } : null
  }
  let pressed = null
  const listen = (name, act) => picture.addEventListener(name, act, {capture: true})
  listen("pointerdown", (event) => { pressed = event })
  listen("pointerup", (event) => {
    const point = point_of(event)
    if (point && pressed && Math.hypot(event.x - pressed.x, event.y - pressed.y) < 5) {
      overlay.on_click(point)
    }
  })
  listen("pointermove", (event) => overlay.on_point(point_of(event)))
  picture.addEventListener("pointerleave", () => overlay.on_point(null))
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
