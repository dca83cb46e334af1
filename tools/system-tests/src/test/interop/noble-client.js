// A central that uses the test database, and prints what it sees for GattPeersIT to judge.
const noble = require("@stoprocent/noble");
const { once } = require("events");

async function main() {
  await noble.waitForPoweredOnAsync(60000);
  const found = once(noble, "discover");
  await noble.startScanningAsync(["fff0"], false);
  console.log("scanning");
  const [peer] = await found;
  await noble.stopScanningAsync();
  console.log("found", peer.advertisement.localName);

  await peer.connectAsync();
  const { services, characteristics } = await peer.discoverAllServicesAndCharacteristicsAsync();
  console.log("services", services.map((service) => service.uuid).join());
  const item = characteristics.find((characteristic) => characteristic.uuid === "fff1");
  console.log("properties", item.properties.join());
  console.log("read", (await item.readAsync()).toString("hex"));

  await item.writeAsync(Buffer.from(Array.from({ length: 400 }, (_, i) => i % 251)), false);
  console.log("read", (await item.readAsync()).toString("hex"));

  item.on("data", (value) => console.log("notified", value.toString("hex")));
  await item.subscribeAsync();
  console.log("subscribed");
}

main().catch((error) => {
  console.error(error);
  process.exit(1);
});
