// What a student has done in the lessons, kept in the browser's storage. See docs/reference.md.

const [PROGRESS, PROGRESS_VERSION] = ["theseus-progress", 1];

/** Storage may be switched off, or hold anything. Then the lessons simply start afresh. */
function storedProgress() {
  const { version, lessons } = readStorage("localStorage", PROGRESS);
  return version === PROGRESS_VERSION && lessons?.constructor === Object ? lessons : {};
}

/** Replace what is stored of one lesson by what `change` makes of it. */
function storeProgress(lesson, change) {
  const lessons = storedProgress();
  lessons[lesson] = change(lessons[lesson] ?? {});
  writeStorage("localStorage", PROGRESS, { version: PROGRESS_VERSION, lessons });
}

/** All that is stored of a lesson but her place, which the kernel does not need. */
function storedLesson(lesson) {
  const stored = { ...storedProgress()[lesson] };
  delete stored.place;
  return stored;
}

/** How far an attempt at a lesson came. One that was finished before it had a quiz has no score. */
function progressText(attempt) {
  const { done, answers, quiz, score } = attempt ?? {};
  if (Number.isFinite(score?.points) && Number.isFinite(score.of)) return `score ${score.points} of ${score.of}`;
  return done ? "finished, no score yet" : Object.keys({ ...answers, ...quiz }).length ? "begun" : "";
}

/**
 * Keep the storage and the kernel in step, until `signal` aborts. A page writes only over what its kernel
 * knows to be stored. Anything else is handed to the kernel first: see `lesson_progress.py`.
 *
 * Returns the menu's `buttons`, and the `notice` that offers the way back after starting again.
 */
function keepProgress(model, lesson, signal) {
  const earlierAttempts = () => [storedLesson(lesson).earlier ?? []].flat();
  const again = button("Start this lesson again", () => switchTo((now, earlier) => ({ earlier: [...earlier, ...now] })));
  const bringBack = () => switchTo((now, earlier) => ({ ...earlier.at(-1), earlier: [...now, ...earlier.slice(0, -1)] }));
  const back = button("", bringBack);
  const words = make("span", {}, "You have started this lesson again.");
  const notice = make("div", { class: "ts-notice ts-info ts-restore", role: "status" }, words, button("Bring my answers back", bringBack));

  /** No attempt is dropped. `next` gets the present one in a list, which is empty if she has answered nothing. */
  function switchTo(next) {
    const now = storedLesson(lesson);
    delete now.earlier;
    const stored = next(progressText(now) ? [now] : [], earlierAttempts());
    storeProgress(lesson, () => stored);
    tell(model, { stored });
  }

  function synchronise() {
    const { progress, replaces } = model.get("state");
    const stored = storedLesson(lesson);
    const isStored = (known) => JSON.stringify(known) === JSON.stringify(stored);
    if (!isStored(progress)) {
      if (isStored(replaces)) storeProgress(lesson, ({ place }) => ({ ...progress, place }));
      else tell(model, { stored });
    }
    const last = progressText(earlierAttempts().at(-1));
    setText(back, `Back to my earlier answers (${last})`);
    back.hidden = !last;
    notice.hidden = !last || Boolean(progressText(storedLesson(lesson)));
  }

  model.on("change:state", synchronise);
  addEventListener("storage", synchronise, { signal });
  whenBack(model, () => signal.aborted || synchronise());
  synchronise();
  if (IS_WHOLE_PAGE) keepPlace(lesson, signal);
  return { buttons: [again, back], notice };
}

/**
 * Scroll to where the student was, again each time the page grows, until she takes over.
 * From then on, store her place whenever she scrolls.
 */
function keepPlace(lesson, signal) {
  const cells = () => [...document.querySelectorAll("[cell-index]")].filter((cell) => cell.offsetHeight);
  const { cell, offset = 0 } = storedProgress()[lesson]?.place ?? {};
  const returning = new ResizeObserver(() => {
    // Her cell may be in an optional section, which is folded again. Then she returns to its heading.
    const target = cells().findLast((each) => Number(each.getAttribute("cell-index")) <= Number(cell));
    const within = target?.getAttribute("cell-index") === cell ? offset : 0;
    if (target) scrollBy(0, target.getBoundingClientRect().top + within);
  });
  function remember() {
    const top = cells().find((each) => each.getBoundingClientRect().bottom > 0);
    const place = top && { cell: top.getAttribute("cell-index"), offset: -top.getBoundingClientRect().top };
    if (place) storeProgress(lesson, (stored) => ({ ...stored, place }));
  }
  function takeOver() {
    returning.disconnect();
    addEventListener("scroll", remember, { passive: true, signal });
  }
  history.scrollRestoration = "manual";
  returning.observe(document.body);
  for (const type of ["wheel", "keydown", "pointerdown"]) addEventListener(type, takeOver, { passive: true, signal });
}
