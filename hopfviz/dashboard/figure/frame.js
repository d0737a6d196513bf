// The frame around a live figure. All text is set with textContent, so none of it is markup.

const SKELETON = `
  <header>
    <h2></h2>
    <details><summary>Share</summary><menu></menu></details>
  </header>
  <progress max="1"></progress>
  <div class="stage"><p class="problem" role="status"><b></b><span></span></p></div>
  <footer><p class="note"></p><p class="caption"></p></footer>`

function save(name, pieces) {
  const link = document.createElement("a")
  link.href = URL.createObjectURL(new Blob(pieces))
  link.download = name
  link.click()
  setTimeout(() => URL.revokeObjectURL(link.href), 60000)
}

export function render({model, view}) {
  const frame = document.createElement("figure")
  frame.innerHTML = SKELETON
  frame.dataset.figure = model.figure
  const find = (selector) => frame.querySelector(selector)
  const [share, summary, bar] = [find("details"), find("summary"), find("progress")]
  find(".stage").prepend(model.get_child("plot"))
  find(".caption").before(model.get_child("formula"))

  // The formula is typeset late, and takes room. Bokeh can miss that, and would draw over it.
  const resizing = new ResizeObserver(([{contentRect}]) => {
    const plots = [...view.views.all_views()].filter((part) => part.canvas_view)
    const misfit = (plot) => ["width", "height"].some(
      (side) => Math.abs(plot.canvas_view.bbox[side] - contentRect[side]) > 1)
    if (contentRect.height) plots.find(misfit)?.invalidate_layout()
  })
  resizing.observe(find(".stage"))
  model.on("remove", () => resizing.disconnect())

  const follow = (name, write) => {
    model.on(name, () => write(model[name]))
    write(model[name])
  }
  follow("heading", (text) => { find("h2").textContent = find("h2").title = text })
  follow("caption", (text) => { find(".caption").textContent = text })
  follow("note", (text) => { find(".note").textContent = text })
  follow("problem", (text) => { find(".problem span").textContent = text })
  follow("status", (status) => { frame.dataset.status = status })
  follow("revision", (revision) => {
    frame.dataset.revision = revision
    find(".problem b").textContent = revision ? "Out of date. " : "Not drawn. "
  })
  follow("progress", (done) => done === null ? bar.removeAttribute("value") : bar.value = done)
  follow("formats", (formats) => {
    const entries = Object.entries(formats).map(([suffix, label]) => {
      const button = document.createElement("button")
      button.textContent = label
      button.dataset.format = suffix
      button.onclick = () => {
        share.open = false
        summary.textContent = "Preparing…"
        model.send_msg(suffix)
      }
      return button
    })
    find("menu").replaceChildren(...entries)
    share.hidden = entries.length === 0
  })

  share.addEventListener("focusout", (event) => {
    if (event.relatedTarget ? !share.contains(event.relatedTarget) : !share.matches(":hover")) {
      share.open = false
    }
  })
  let pieces = []
  model.on("msg:custom", ({name, content, first, last, problem}) => {
    if (problem) {
      find(".note").textContent = problem
    } else {
      pieces = first ? [] : pieces
      pieces.push(Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0)))
      if (!last) {
        model.send_msg("more")
        return
      }
      save(name, pieces.splice(0))
    }
    summary.textContent = "Share"
  })
  return frame
}
