// The tab bar, the presentation switch, the address bar and the keyboard.

import {explain_terms} from "./glossary.js"
import {element, follow} from "./shared.js"

const STEPS = {ArrowLeft: -1, PageUp: -1, ArrowRight: 1, PageDown: 1}

function set_type_size(presenting) {
  const style = document.documentElement.style
  style.setProperty("--hopfviz-type", presenting ? "19px" : "14px")
  style.setProperty("--bokeh-font-size", presenting ? "19px" : "14px")
}

const MENUS = "select, [role=listbox], [role=menu]"
const FIELDS = "input:not([type=checkbox]), textarea, [role=slider]"

// Keys belong to an open menu, and to a text box or slider that has the focus. But a clicker's
// keys always move a lecture on.
function is_editing(event, presenting) {
  const is_clicker = presenting && event.key.startsWith("Page")
  const owners = is_clicker ? "[role=listbox], [role=menu]" : `${MENUS}, ${FIELDS}`
  return event.composedPath().some((part) => part.matches?.(owners))
}

export function render({model}) {
  const bar = document.createElement("div")
  bar.className = "bar"
  bar.innerHTML = `
    <nav role="tablist"></nav>
    <button class="present" title="Large type and no sidebar; the arrow keys move on">Present</button>
    <aside role="alert"><p></p><button aria-label="Dismiss">×</button></aside>`
  const [list, present, notice] = bar.children

  const mark = () => {
    for (const button of list.querySelectorAll("button")) {
      button.setAttribute("aria-selected", button.dataset.tab === model.tab)
    }
  }
  follow(model, "tabs", (tabs) => {
    list.replaceChildren()
    for (const name of tabs) {
      if (name in model.groups) {
        list.appendChild(element("div", {role: "none"})).dataset.heading = model.groups[name]
      }
      const textContent = name[0].toUpperCase() + name.slice(1)
      const onclick = () => { model.tab = name }
      list.lastChild.appendChild(element("button", {role: "tab", textContent, onclick}))
        .dataset.tab = name
    }
    mark()
  })
  follow(model, "tab", mark)
  follow(model, "presenting", (presenting) => {
    present.setAttribute("aria-pressed", presenting)
    set_type_size(presenting)
  })
  follow(model, "notice", (text) => {
    notice.firstChild.textContent = text
    notice.hidden = !text
  })
  present.onclick = () => { model.presenting = !model.presenting }
  notice.lastChild.onclick = () => { model.notice = "" }

  // The server never sees a fragment, so a state too long for the query is sent from here.
  const send_fragment = () => location.hash && model.send_msg({fragment: location.hash.slice(1)})
  send_fragment()
  window.addEventListener("hashchange", send_fragment)

  // Each change of tab is a step in the browser's history.
  const write_address = () => {
    const step = history.state?.tab && history.state.tab !== model.tab ? "pushState" : "replaceState"
    history[step]({tab: model.tab}, "", location.pathname + model.address)
  }
  history.replaceState({tab: model.tab}, "")
  window.addEventListener("popstate", ({state}) => state?.tab && location.reload())
  let pending
  model.on("address", () => {
    clearTimeout(pending)  // browsers limit how often the address may change
    pending = setTimeout(write_address, 150)
  })

  document.addEventListener("keydown", (event) => {
    if (is_editing(event, model.presenting) || event.altKey || event.ctrlKey || event.metaKey) {
      return
    }
    if (event.key === "Escape") {
      model.presenting = false
    } else if (event.key in STEPS && (model.presenting || event.key.startsWith("Arrow"))) {
      event.preventDefault()
      event.stopPropagation()
      model.send_msg({step: STEPS[event.key], page: event.key.startsWith("Page")})
    }
  }, {capture: true})
  explain_terms(model.terms, model.glossary)
  return bar
}
