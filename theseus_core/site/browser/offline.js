// The service worker, which keeps one whole build for use offline. The builder puts `self.build`
// before this text, with the build's name and its files. A new name replaces the old build.

const SITE = `theseus-site ${self.registration.scope} `;
const STORE = SITE + self.build.name;
const PAGE_WAIT_MS = 3000;

/** Scripts and Python are in folders that are named by their content, so any copy of them is current. */
const mayChange = (path) => !/^(python|theseus)-[\da-f]{10}\//.test(path);

async function storeBuild() {
  const store = await caches.open(STORE);
  for (const file of self.build.files) {
    const known = !mayChange(file) && (await caches.match(file));
    await (known ? store.put(file, known) : store.add(new Request(file, { cache: mayChange(file) ? "no-cache" : "default" })));
  }
  await self.skipWaiting();
}

async function dropOtherBuilds() {
  for (const name of await caches.keys()) if (name.startsWith(SITE) && name !== STORE) await caches.delete(name);
  await self.clients.claim();
}

/** A page comes from the server if that answers soon, so that a new build shows at once. */
async function answer(request, file) {
  const stored = await caches.match(file, { cacheName: STORE, ignoreVary: true });
  if (!stored) return fetch(request);
  if (!mayChange(file)) return stored;
  // Python's download may have pushed the page out of the browser's own cache.
  const headers = stored.headers.has("ETag") ? { "If-None-Match": stored.headers.get("ETag") } : {};
  const fresh = fetch(file, { cache: "no-cache", headers }).then((response) => (response.ok && !response.redirected ? response : stored), () => stored);
  return Promise.race([fresh, new Promise((done) => setTimeout(done, PAGE_WAIT_MS, stored))]);
}

addEventListener("install", (event) => event.waitUntil(storeBuild()));
addEventListener("activate", (event) => event.waitUntil(dropOtherBuilds()));
addEventListener("fetch", (event) => {
  const [address] = event.request.url.split(/[?#]/);
  const file = decodeURI(address.replace(self.registration.scope, "")) || "index.html";
  if (self.build.files.includes(file)) event.respondWith(answer(event.request, file));
});
