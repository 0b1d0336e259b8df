/** Takes the notice of a service that is still starting off the page, once it has started. */

const LOOK_MS = 500;

async function look() {
  const notice = document.getElementById("starting");
  const reply = await fetch("/starting/").catch(() => null);
  if (reply?.status === 204) notice?.remove();
  else setTimeout(look, LOOK_MS);
}

setTimeout(look, LOOK_MS);
