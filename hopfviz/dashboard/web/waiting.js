// Takes the waiting screen away, says when the server is lost, and reloads when it is back.
// The address holds the page's whole state, so a reload restores it.
{
  const [PAUSE, PATIENCE, RETRY] = [1000, 3000, 10000]  // milliseconds
  const LOST = "The server does not answer, so the plots are not live and changes may be lost. "
    + "This page comes back by itself."
  const REFUSED = "The server does not take a connection from this address. To open it to a "
    + "network, start it with: hopfviz serve --class"
  const {probe} = document.currentScript.dataset
  const [waiting, banner] = ["waiting", "lost"].map((id) => document.getElementById(id))
  let [reload_at, was_open, is_leaving] = [Infinity, false, false]

  const say = (text) => {
    if (text !== banner.textContent) {
      Object.assign(banner, {textContent: text, hidden: !text})
      document.documentElement.style.setProperty("--grey", text ? 1 : 0)
    }
  }
  // Bokeh tells nobody of a socket that fails before the page is built.
  window.WebSocket = class extends WebSocket {
    constructor(...options) {
      super(...options)
      this.addEventListener("open", () => { was_open = true })
      this.addEventListener("close", () => {
        reload_at = performance.now() + (waiting.isConnected ? RETRY : 0)
        is_leaving || say(LOST)
      })
    }
  }
  addEventListener("pagehide", () => { is_leaving = true })
  addEventListener("pageshow", () => { is_leaving = false })

  // A network that drops closes no socket, so the server is asked as well.
  const check = async () => {
    if (!document.hidden && !(waiting.isConnected && reload_at === Infinity)) {
      const asked = {method: "HEAD", cache: "no-store", signal: AbortSignal.timeout(PATIENCE)}
      const is_up = await fetch(probe, asked).then(({status}) => status < 500, () => false)
      if (is_up && performance.now() > reload_at) {
        location.reload()
        reload_at = performance.now() + RETRY
      }
      say(is_up && reload_at === Infinity ? "" : is_up && !was_open ? REFUSED : LOST)
    }
    setTimeout(check, PAUSE)
  }
  check()

  const reveal = () => window.Bokeh?.index?.roots[0]?.is_idle
    ? waiting.remove() : setTimeout(reveal, 30)
  reveal()
}
