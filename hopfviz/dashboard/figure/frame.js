// The frame around a live figure.

import {build_frame} from "./surround.js"

export function render(context) {
  return build_frame(context).frame
}
