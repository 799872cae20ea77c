// The "Live game" dialog: it says who could reach a game, starts it, and opens the host's page.

const GAME_API = "theseus/api/game";

const paragraph = (...parts) => make("p", {}, ...parts);
const caution = (words) => make("p", { class: "ts-notice ts-warning" }, words);

/** What she must know before she starts a game, by the server's `place`. */
const BEFORE_A_GAME = {
  network: (folder) => [
    caution("Starting opens the game to the local network: anyone on it who has the game's code can join. It opens nothing else on this computer."),
    paragraph(`The phones must be on the same network as you. The game is kept in ${folder}.`),
  ],
  hub: (folder) => [
    caution("Starting opens the game to anyone who can reach this site and has the game's code. Students need no account, and reach nothing else on your server."),
    paragraph(`The game is kept in ${folder}.`),
  ],
  binder: () => [
    paragraph("Students join from any network with the game's code. They need no account, and reach nothing else on your server."),
    caution("The game's data are deleted when Binder stops this server. Keep the host's page open, and download them when you end the game."),
  ],
};

/** The server's answer. If it gives none that we can read, a refusal that says why. */
async function askAboutGame(kernel, path, method) {
  const response = await serverRequest(kernel, path, { method }).catch(() => null);
  if (!response) return { refusal: "No answer from the server. Check the network, and try again." };
  const answer = await response.json().catch(() => ({}));
  const refusal = `The server refused that (status ${response.status}). Reload this page, and try again.`;
  return { status: response.status, ...(!response.ok && { refusal }), ...answer };
}

function startButton(kernel, home, running) {
  const outcome = make("p", { role: "status" });
  const start = button(running ? "Open the host's page" : "Start a game", launch, { class: "ts-primary" });
  async function launch() {
    // A browser allows a new tab only during the click, so it is opened before the answer comes.
    const tab = window.open();
    tab?.document.body.append("Starting the game…");
    start.disabled = true;
    const { origin, pathname } = new URL(home, shareLink({}, kernel));
    const query = new URLSearchParams({ dashboard: origin + pathname });
    const { host, refusal } = await askAboutGame(kernel, `${GAME_API}?${query}`, "POST");
    start.disabled = false;
    outcome.className = host ? "" : "ts-notice ts-error";
    if (!host) {
      tab?.close();
      return outcome.replaceChildren(refusal);
    }
    if (tab) {
      Object.assign(tab, { opener: null, location: host });
      // Left open, the dialog would still say that the game is running after she has ended it.
      return start.closest("dialog")?.close();
    }
    setText(start, "Open the host's page");
    outcome.replaceChildren("The game is running. You end it on ", make("a", { href: host, target: "_blank" }, "the host's page"), ".");
  }
  if (running) outcome.append("A game is running. You end it on the host's page.");
  return [paragraph(start), outcome];
}

async function waysToPlay(kernel, home) {
  const onLaptop = [" To host one on your own laptop, run ", make("code", {}, "theseus live"), " in a terminal."];
  if (ON_SITE) {
    const launch = onBinder("Open Theseus on Binder, and press Live game there.", `${DASHBOARD}?preset=story`);
    return [paragraph("A game needs a server, and this site has none. ", ...launch), paragraph(...onLaptop)];
  }
  const inJupyter = kernel && document.getElementById("jupyter-config-data");
  const { status, refusal, place, folder, running, ended } = inJupyter ? await askAboutGame(kernel, GAME_API, "GET") : { status: 404 };
  const download = ended ? [paragraph(make("a", { href: ended, target: "_blank" }, "Download the game that you ended"))] : [];
  if (place in BEFORE_A_GAME) return [...BEFORE_A_GAME[place](folder), ...startButton(kernel, home, running), ...download];
  if (refusal && status !== 404) return [make("p", { class: "ts-notice ts-error", role: "alert" }, refusal)];
  const reason = place === "room" ? "Only the lecturer who opened this room can start a game here." : "This server cannot start a game, or its administrator has switched that off.";
  return [paragraph(reason, ...onLaptop)];
}

/** `home` leads from this page to the dashboard. */
async function openLiveGame(parent, kernel, home) {
  const waiting = paragraph("Asking the server…");
  openDialog(
    "Play it with a class",
    parent,
    paragraph("In the live game your students are the workers. They choose their effort on their phones, and are paid by the rule. They can also guess at dots, and vote on a lesson's predictions. With robots as players, you can rehearse alone."),
    waiting,
  );
  waiting.replaceWith(...(await waysToPlay(kernel, home)));
}
