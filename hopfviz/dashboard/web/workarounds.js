// What the page mends in Bokeh's and Panel's own scripts.

// Bokeh lays out every plot whenever one part changes size, and hidden ones slowest of all. A
// change of tab would take longer with each tab that has been opened.
export function spare_hidden_tabs() {
  const {prototype} = Bokeh.require("models/layouts/layout_dom").LayoutDOMView
  const {get} = Object.getOwnPropertyDescriptor(prototype, "layoutable_views")
  Object.defineProperty(prototype, "layoutable_views", {
    get() {
      const {visible, css_classes} = this.model
      return !visible && css_classes[0]?.startsWith("tab-") ? [] : get.call(this)
    },
  })
}

const symbols = (formula) => Array.from(formula.querySelectorAll("[data-c]"),
  ({dataset}) => String.fromCodePoint(parseInt(dataset.c, 16))).join("").normalize("NFKC")

// The parts that a screen reader would find with no name, and a name from each and its widget.
const NAMES = {
  "mjx-container > svg": symbols,
  "input.MuiInput-input": (_, label) => `${label} as a number`,
  ".MuiInputAdornment-positionStart button": (_, label) => `Lower ${label}`,
  ".MuiInputAdornment-positionEnd button": (_, label) => `Raise ${label}`,
  ":host(.suggestions) button": () => "Suggestions",
}

// They are drawn late and in many shadow trees, of which no one observer would hear.
export function name_parts() {
  for (const {model, shadow_el} of document.hidden ? [] : Bokeh.index.all_views()) {
    for (const [selector, name_of] of shadow_el ? Object.entries(NAMES) : []) {
      for (const part of shadow_el.querySelectorAll(`${selector}:not([aria-label])`)) {
        part.ariaLabel = name_of(part, model.data?.label ?? "")
      }
    }
  }
  setTimeout(name_parts, 1000)
}
