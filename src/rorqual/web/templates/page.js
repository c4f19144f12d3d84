// Posts each form as it changes, and brings the screen into line with the server's answer.
// One request is in flight at a time, so the last change made is the last to be saved and shown.
"use strict";

const queued = new Map(); // forms to post, each with the button that was pressed
const unsaved = new Set(); // forms whose boxes hold what the file does not
const page = document.body;
const refusal = document.getElementById("refusal");
let isRunning = false, poll = null;

function send(form, button) {
  const bytes = [...form.querySelectorAll("[type=file]")].flatMap(input => [...input.files])
    .reduce((sum, file) => sum + file.size, 0);
  if (bytes > Number(page.dataset.mostBytes)) return form.reset(), complain(page.dataset.tooLarge);
  queued.delete(form);
  queued.set(form, button ? [button.name, button.value] : []);
  poll?.abort();
  run();
}

async function run() {
  if (isRunning) return;
  isRunning = true;
  try {
    while (queued.size || "waiting" in page.dataset) await (queued.size ? post() : refresh());
  } catch {
    queued.forEach((_, form) => unsaved.add(form));
    queued.clear();
    delete page.dataset.waiting;
    complain(page.dataset.stopped);
  }
  isRunning = false;
  document.documentElement.classList.remove("sending");
}

async function post() {
  const [[form, [name, value]]] = queued, body = new FormData(form);
  if (name) body.set(name, value);
  queued.delete(form);
  unsaved.delete(form);
  document.documentElement.classList.add("sending");
  const answer = await fetch(location.href, { method: "POST", body }).catch(error => {
    unsaved.add(form);
    throw error;
  });
  if (new URL(answer.url).pathname !== location.pathname) {
    location.assign(answer.url);
    return new Promise(() => {});
  }
  if (!answer.ok && answer.status !== 409) unsaved.add(form);
  form.querySelectorAll(answer.ok ? "[type=file], textarea" : "[type=file]").forEach(each => each.value = "");
  show(await answer.text(), answer.ok ? form : null, true);
  document.documentElement.classList.toggle("sending", queued.size > 0);
}

async function refresh() {
  poll = new AbortController();
  try {
    const answer = await fetch(location.href, { headers: { "x-poll": "1" }, signal: poll.signal });
    show(await answer.text(), null, false);
  } catch (error) {
    if (error.name !== "AbortError") throw error;
  }
}

function show(text, saved, isReply) {
  const fresh = new DOMParser().parseFromString(text, "text/html");
  if (!fresh.querySelector("main.panes, main.start")) {
    delete page.dataset.waiting;
    return complain(fresh.querySelector("[data-refusal]")?.textContent ?? page.dataset.stopped);
  }
  if (isReply) refusal.replaceChildren(...fresh.getElementById("refusal").childNodes);
  const focused = document.activeElement;
  document.title = fresh.title;
  page.toggleAttribute("data-waiting", "waiting" in fresh.body.dataset);
  for (const part of ["header", "main"]) morph(page.querySelector(part), fresh.querySelector(part), saved || !isReply);
  if (!focused.isConnected) document.getElementById("results").focus({ preventScroll: true });
}

// Elements are changed in place, so that focus, scrolling and a slider being dragged all survive.
function morph(old, fresh, sparesFocus) {
  if (old.nodeType !== Node.ELEMENT_NODE) return void (old.data === fresh.data || (old.data = fresh.data));
  const isHeld = form => queued.has(form) || unsaved.has(form);
  if (old.matches(".track") && isHeld(old.closest("form"))) return;
  const names = new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()]);
  if (old.matches("details")) names.delete("open");
  const isField = old.matches("input:not([type=hidden], [type=file]), select");
  const [value, checked] = [old.value, old.checked];
  const wanted = fresh.value;
  for (const name of names) {
    if (!fresh.hasAttribute(name)) old.removeAttribute(name);
    else if (old.getAttribute(name) !== fresh.getAttribute(name)) old.setAttribute(name, fresh.getAttribute(name));
  }
  if (fresh.hasAttribute("data-keep")) return;
  if (old.matches(".drawing")) return void (old.innerHTML === fresh.innerHTML || old.replaceChildren(...fresh.childNodes));
  morphChildren(old, fresh, sparesFocus);
  if (!isField) return;
  const isSpared = isHeld(old.form) || (sparesFocus && old.type === "range" && old === document.activeElement);
  if (old.type === "radio") old.checked = isSpared ? checked : fresh.checked;
  else if (old.value !== (isSpared ? value : wanted)) old.value = isSpared ? value : wanted;
}

function morphChildren(old, fresh, sparesFocus) {
  const kind = node => `${node.nodeName}#${node.getAttribute?.("id") ?? ""}`;
  const isContent = node => node.nodeType === Node.ELEMENT_NODE || node.data.trim() || node.data === " ";
  const left = [...old.childNodes].filter(isContent);
  let last = null;
  for (const child of [...fresh.childNodes].filter(isContent)) {
    const place = left.findIndex(each => kind(each) === kind(child));
    const skipped = left.splice(0, place + 1), match = skipped.pop();
    skipped.forEach(each => each.remove());
    if (match) morph(match, child, sparesFocus);
    else last ? last.after(child) : old.prepend(child);
    last = match ?? child;
  }
  left.forEach(each => each.remove());
}

function complain(text) {
  refusal.replaceChildren(document.getElementById("toast").content.cloneNode(true));
  refusal.querySelector("p").textContent = text;
}

// A slider writes to its box, and pushes the other end of its range along if they meet.
function slide(slider) {
  const track = slider.closest(".track"), ends = [...track.querySelectorAll("input")];
  const isCrossed = ends.length > 1 && ends[0].valueAsNumber > ends[1].valueAsNumber;
  for (const each of isCrossed ? ends : [slider]) {
    each.value = slider.value;
    const number = "log" in each.dataset ? Number((10 ** each.valueAsNumber).toPrecision(2)) : each.valueAsNumber;
    const text = "grouped" in each.dataset ? number.toLocaleString("en") : String(number);
    document.getElementById(each.dataset.box).value = each.ariaValueText = text;
  }
  const share = each => (each.valueAsNumber - each.min) / (each.max - each.min);
  track.style.setProperty("--from", ends.length > 1 ? share(ends[0]) : 0);
  track.style.setProperty("--to", share(ends.at(-1)));
  send(slider.form);
}

const on = (type, selector, handle) => document.addEventListener(type, event => {
  const target = event.target.closest?.(selector);
  if (target) handle(target, event);
});
on("submit", "form", (form, event) => { event.preventDefault(); send(form, event.submitter); });
on("input", "[type=range]", slide);
on("input", "input:not([type=range])", input => unsaved.add(input.form));
on("change", ".question :is(input:not([type=range]), select), .rows select, [type=file]", field => send(field.form));
on("paste", "textarea", box => setTimeout(() => send(box.form)));
on("click", "[data-dismiss]", () => refusal.replaceChildren());
on("dragover", "body", (_, event) => event.preventDefault());
on("dragover", ".droppable", form => form.classList.add("over"));
on("dragleave", ".droppable", form => form.classList.remove("over"));
on("drop", "body", (_, event) => event.dataTransfer.files.length && event.preventDefault());
on("drop", ".droppable", (form, event) => {
  form.classList.remove("over");
  form.querySelector("[type=file]").files = event.dataTransfer.files;
  send(form);
});
// Leaving waits for the last change to be saved.
on("click", "a[href^='/']", (link, event) => {
  const isSaving = () => queued.size || document.documentElement.classList.contains("sending");
  if (!isSaving()) return;
  event.preventDefault();
  const timer = setInterval(() => isSaving() || (clearInterval(timer), refusal.children.length || link.click()), 30);
});
addEventListener("pageshow", event => event.persisted ? location.reload() : run());
