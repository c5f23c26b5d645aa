// Calls to the worker's API. Addresses are relative, so that a proxy may put them under a path.

const PATIENCE_MS = 10_000;

/** `status` is undefined if no answer came. */
export class ApiError extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

let clockLead = 0;

/** The worker's time in milliseconds, since the reader's clock may be wrong. */
export const workerNow = () => Date.now() + clockLead;

export const plantPath = (plant) => `api/v1/plants/${encodeURIComponent(plant)}`;

export function get(path, patience = PATIENCE_MS) {
  return call(path, { signal: AbortSignal.timeout(patience) });
}

export function post(path, body) {
  const headers = { "Content-Type": "application/json" };
  return call(path, { method: "POST", headers, body: JSON.stringify(body) });
}

async function call(path, options) {
  let response, body;
  try {
    response = await fetch(path, options);
    body = await response.json();
  } catch {
    throw new ApiError("the worker does not answer");
  }
  if (!response.ok) throw new ApiError(body.error, response.status);
  const lead = Date.parse(response.headers.get("Date")) - Date.now();
  // The header has whole seconds, so a small difference is not one.
  clockLead = Math.abs(lead) > 3000 ? lead : 0;
  return body;
}
