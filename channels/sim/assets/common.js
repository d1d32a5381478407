// What the page's parts share. Text from the exchange is only ever set as text.

export async function api(method, path, body) {
  const response = await fetch(path, {
    method,
    headers: body ? { "Content-Type": "application/json" } : {},
    body: body && JSON.stringify(body),
  });
  const answer = response.status === 204 ? null : await response.json();
  if (!response.ok) throw new Error(answer.detail);
  return answer;
}

export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

// Runs an action of the visitor's, and shows in `place` why it failed.
export async function attempt(place, action) {
  try {
    await action();
    place.textContent = "";
  } catch (error) {
    place.textContent = error.message;
  }
}

export function spaced(number) {
  const national = number.replace(/^\+33/, "0");
  return /^0\d{9}$/.test(national) ? national.match(/../g).join(" ") : number;
}
