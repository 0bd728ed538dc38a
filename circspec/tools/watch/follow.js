
// The server holds each request until it has a newer state.
(async function follow(version) {
  const messages = byId("messages");
  for (;;) {
    try {
      const state = await (await fetch(`state?after=${version}`)).json();
      if (state.version === version) continue;
      version = state.version;
      if (state.figure) {
        stage.innerHTML = state.figure.svg;
        show(state.figure);
      }
      messages.textContent = state.messages;
      messages.className = state.failed ? "failed" : "";
    } catch {
      version = "";
      messages.textContent = "circspec watch has stopped.";
      await new Promise((resume) => setTimeout(resume, 1000));
    }
    messages.hidden = !messages.textContent;
  }
})("");
