// What a student has done in the lessons, kept in the browser's storage. See docs/reference.md.

const [PROGRESS, PROGRESS_VERSION] = ["theseus-progress", 1];

/** Storage may be switched off, or hold anything. Then the lessons simply start afresh. */
function storedProgress() {
  try {
    const { version, lessons } = JSON.parse(localStorage.getItem(PROGRESS));
    return version === PROGRESS_VERSION && lessons?.constructor === Object ? lessons : {};
  } catch {
    return {};
  }
}

function storeProgress(lesson, changes) {
  const lessons = storedProgress();
  lessons[lesson] = changes && { ...lessons[lesson], ...changes };
  try {
    localStorage.setItem(PROGRESS, JSON.stringify({ version: PROGRESS_VERSION, lessons }));
  } catch (error) {
    console.warn("The lesson's progress could not be stored.", error);
  }
}

/** What the kernel needs to restore one lesson. */
function storedLesson(lesson) {
  const { answers, quiz, done } = storedProgress()[lesson] ?? {};
  return { answers, quiz, done };
}

/** The words beside a lesson in the menu. A lesson finished before it had a quiz has no score. */
function progressText(lesson) {
  const { done, answers, score } = storedProgress()[lesson] ?? {};
  if (Number.isFinite(score?.points) && Number.isFinite(score.of)) return `score ${score.points} of ${score.of}`;
  return done ? "finished, no score yet" : Object.keys(answers ?? {}).length ? "begun" : "";
}

/**
 * Scroll to where the student was, again each time the page grows, until she takes over.
 * From then on, store her place whenever she scrolls.
 */
function keepPlace(lesson) {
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
    if (top) storeProgress(lesson, { place: { cell: top.getAttribute("cell-index"), offset: -top.getBoundingClientRect().top } });
  }
  function takeOver() {
    returning.disconnect();
    addEventListener("scroll", remember, { passive: true });
  }
  history.scrollRestoration = "manual";
  returning.observe(document.body);
  for (const type of ["wheel", "keydown", "pointerdown"]) addEventListener(type, takeOver, { passive: true });
  return () => removeEventListener("scroll", remember);
}
