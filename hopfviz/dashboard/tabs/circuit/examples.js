// The strip of examples.

import {element, figures, follow} from "../../web/shared.js"

export function render({model}) {
  const strip = element("div", {role: "group", ariaLabel: "Examples"})
  const mark = () => {
    for (const button of strip.children) {
      button.ariaPressed = button.textContent === model.chosen
    }
  }
  follow(model, "thumbnails", (thumbnails) => {
    strip.replaceChildren(...Object.entries(thumbnails).map(([name, address]) => {
      const onclick = () => {
        model.send_msg(name)
        figures["circuit.map"].frame.scrollIntoView({block: "nearest"})
      }
      const button = element("button", {onclick})
      button.append(element("i"), name)
      button.firstChild.style.backgroundImage = address && `url(${address})`
      return button
    }))
    mark()
  })
  model.on("chosen", mark)
  return strip
}
