// The numbers behind a map on the page.

import {clamp} from "../web/shared.js"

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
