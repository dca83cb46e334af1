// A peripheral with one value. It prints what is written, and notifies each line of hex on its input.
const bleno = require("@stoprocent/bleno");
const readline = require("readline");

let value = Buffer.from("hello");
let notify;

const item = new bleno.Characteristic({
  uuid: "fff1",
  properties: ["read", "write", "notify"],
  onReadRequest: (link, offset, done) => done(0, value.subarray(offset)),
  onWriteRequest: (link, data, offset, withoutResponse, done) => {
    value = data;
    console.log("written", data.toString("hex"));
    done(0);
  },
  onSubscribe: (link, size, send) => {
    notify = send;
    console.log("subscribed");
  },
});

async function main() {
  await bleno.waitForPoweredOnAsync(60000);
  await bleno.setServicesAsync([new bleno.PrimaryService({ uuid: "fff0", characteristics: [item] })]);
  await bleno.startAdvertisingAsync("bleno", ["fff0"]);
  console.log("advertising");
  for await (const line of readline.createInterface({ input: process.stdin })) {
    notify(Buffer.from(line, "hex"));
  }
}

main().catch((error) => {
  console.error(error);
  process.exit(1);
});
