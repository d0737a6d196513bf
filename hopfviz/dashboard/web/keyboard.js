// The keys that work anywhere on the page.

const STEPS = {ArrowLeft: -1, PageUp: -1, ArrowRight: 1, PageDown: 1}
const OPEN = "[role=listbox], [role=menu], dialog"
const FIELDS = "select, input:not([type=checkbox]), textarea, [role=slider], .arrows:focus-visible"

export function take_keys(model) {
  document.addEventListener("keydown", (event) => {
    const {key} = event, within = (kinds) => event.composedPath().find((it) => it.matches?.(kinds))
    const take = () => {
      event.preventDefault()
      event.stopPropagation()
    }
    // Keys belong to an open menu, and to a control that has the focus. But a clicker's keys
    // always move a lecture on.
    const is_clicker = model.presenting && key.startsWith("Page")
    if (event.altKey || event.ctrlKey || event.metaKey || within(OPEN)) {
      return
    }
    if (["Enter", " ", "ArrowDown", "ArrowUp"].includes(key) && within("div[role=combobox]")) {
      take()
      within("div[role=combobox]").click()  // Panel's menus open for nothing else
    } else if (key === "Escape" && !within("select, figure details[open]")) {
      model.presenting = false
    } else if (is_clicker || key in STEPS && key.startsWith("Arrow") && !within(FIELDS)) {
      take()
      model.send_msg({step: STEPS[key], page: is_clicker})
    }
  }, {capture: true})
}
