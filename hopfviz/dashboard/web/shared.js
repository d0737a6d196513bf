// What the components of one page share in the browser, so that they need not ask the server.

export const page = globalThis.hopfviz ??= {cursors: {}, figures: {}}

// Each figure's frame, by the figure's name.
export const figures = page.figures

// A tab's time, and its site if the tab has cuts. The tab's player tells the server of a move
// that is settled.
export function cursor_of(tab) {
  return page.cursors[tab] ??= {
    t: null,
    site: null,
    playing: false,
    listeners: new Set(),
    move(changes, settled = false) {
      Object.assign(this, changes)
      this.listeners.forEach((listener) => listener(settled))
    },
    listen(model, listener) {
      this.listeners.add(listener)
      model.on("remove", () => this.listeners.delete(listener))
    },
  }
}

// Call write with a parameter's value, now and whenever it changes.
export function follow(model, name, write) {
  model.on(name, () => write(model[name]))
  write(model[name])
}

export function element(tag, properties = {}) {
  return Object.assign(document.createElement(tag), properties)
}

export function add_shape(parent, tag, attributes = {}) {
  const shape = document.createElementNS("http://www.w3.org/2000/svg", tag)
  Object.entries(attributes).forEach(([name, value]) => shape.setAttribute(name, value))
  return parent.appendChild(shape)
}

export const clamp = (value, low, high) => Math.max(low, Math.min(value, high))

// Call step with a number that eases from 0 to 1. The function returned stops that.
export function animate(milliseconds, step) {
  const length = matchMedia("(prefers-reduced-motion)").matches ? 0 : milliseconds
  const start = performance.now()
  let request
  const next = () => {
    const done = length ? Math.min((performance.now() - start) / length, 1) : 1
    step(done * done * (3 - 2 * done))
    request = done < 1 && requestAnimationFrame(next)
  }
  next()
  return () => cancelAnimationFrame(request)
}
