// Fetches this page again every second, and swaps in what has changed.
"use strict";

const PAUSE = 1000;
const TIMEOUT = 15000;
const main = document.querySelector("main");
const lost = document.getElementById("lost");
let heard = new Date();

async function refresh() {
  // Not `location.href`: fetch refuses an address that holds a password.
  const response = await fetch(location.origin + location.pathname, { signal: AbortSignal.timeout(TIMEOUT) });
  if (!response.ok) throw new Error(`status ${response.status}`);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  [...page.querySelector("main").children].forEach((fresh, i) => {
    const old = main.children[i];
    // A part stays while it is being copied from.
    const selected = !getSelection().isCollapsed && getSelection().containsNode(old, true);
    if (selected || old.isEqualNode(fresh)) return;
    const scrolled = old.querySelector(".scroll")?.scrollLeft ?? 0;
    old.replaceWith(fresh);
    fresh.querySelector(".scroll")?.scrollTo(scrolled, 0);
  });
  heard = new Date();
}

async function watch() {
  if (!document.hidden) {
    try {
      await refresh();
      lost.hidden = true;
    } catch (error) {
      lost.textContent = `No answer from the head since ${heard.toLocaleTimeString()} (${error.message}). Trying again.`;
      lost.hidden = false;
    }
    main.classList.toggle("stale", !lost.hidden);
  }
  setTimeout(watch, PAUSE);
}

setTimeout(watch, PAUSE);
