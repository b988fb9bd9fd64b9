// Keeps a running job's panel fresh, without reloading the page under the reader.
async function refresh() {
  const panel = document.querySelector("#live[data-refresh]");
  if (!panel) return;
  try {
    const html = await (await fetch(location.href)).text();
    const fresh = new DOMParser().parseFromString(html, "text/html").querySelector("#live");
    if (!fresh) return location.reload();
    panel.replaceChildren(...fresh.childNodes);
    panel.toggleAttribute("data-refresh", fresh.hasAttribute("data-refresh"));
  } finally {
    setTimeout(refresh, 1000);
  }
}

// Unfold opens its menus and filters from elements that only a mouse can reach.
function openToKeyboard() {
  for (const element of document.querySelectorAll("[x-on\\:click]:not(button, input, [href])")) {
    if (!element.matches("h2, a, span, nav > div, .cursor-pointer")) continue;
    element.tabIndex = 0;
    if (!element.matches("h2")) element.setAttribute("role", "button");
    element.addEventListener("keydown", (event) => {
      if (event.target !== element || !["Enter", " "].includes(event.key)) return;
      event.preventDefault();
      element.click();
    });
  }
}

// Unfold takes every file input for its own widget, and fails on a plain one.
document.addEventListener("change", (event) => event.target.matches(".sap [type=file]") && event.stopPropagation(), true);

document.addEventListener("DOMContentLoaded", () => {
  openToKeyboard();
  setTimeout(refresh, 500);
});
