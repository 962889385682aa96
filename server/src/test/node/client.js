// Asks a server with node-coap, and prints each body on a line: node client.js get|put|observe URI [TEXT or COUNT]
const coap = require("coap");

const [action, uri, argument] = process.argv.slice(2);
const url = new URL(uri);
const request = coap.request({
  hostname: url.hostname,
  port: Number(url.port),
  pathname: url.pathname,
  method: action === "put" ? "PUT" : "GET",
  ...(action === "observe" && { observe: true }),
});

request.on("response", (response) => {
  let remaining = action === "observe" ? Number(argument) : 1;
  response.on("data", (body) => {
    console.log(`${response.code} ${body}`);
    if (--remaining === 0) {
      process.exit(0);
    }
  });
});
if (action === "put") {
  // Sends the text in blocks of 16 bytes.
  request.setOption("Block1", Buffer.from([0]));
}
request.end(action === "put" ? argument : undefined);
