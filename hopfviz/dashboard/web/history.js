// Keeps the address bar in step with the page, and the page with Back and Forward.

export function keep_history(model) {
  const address = () => location.search + location.hash
  let pending = null

  // Each change of tab is a step in the browser's history.
  const write = () => {
    pending = null
    const step = history.state?.tab && history.state.tab !== model.tab ? "pushState" : "replaceState"
    history[step]({tab: model.tab}, "", location.pathname + model.address)
  }
  model.on("address", () => {
    clearTimeout(pending)  // browsers limit how often the address may change
    pending = setTimeout(write, 150)
  })

  // The server never sees a fragment, so a state too long for the query is sent from here.
  const is_packed = () => location.hash.startsWith("#packed=")
  history.replaceState({tab: is_packed() ? null : model.tab}, "")
  is_packed() && model.send_msg({address: address()})
  addEventListener("popstate", ({state}) => {
    clearTimeout(pending)
    if (state?.tab || is_packed()) {
      model.send_msg({[state?.tab ? "returned" : "address"]: address()})
    }
  })

  // The link to the page as it is now.
  return () => pending ? location.origin + location.pathname + model.address : location.href
}
