// Tries the pages of `Graph::to_html` in Chromium. Run it with .ci/map.
const assert = require("node:assert/strict");
const { after, before, test } = require("node:test");
const { pathToFileURL } = require("node:url");
const { chromium } = require("playwright-core");

let browser;
before(async () => {
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args });
});
after(() => browser.close());

/** A test on the saved page `name`, which also fails if the page reports an error or requests anything. */
function onPage(name, title, body) {
  test(title, async () => {
    const page = await browser.newPage({ offline: true, viewport: { width: 1200, height: 640 } });
    const url = pathToFileURL(`${process.env.PAGES}/${name}.html`).href;
    const surprises = [];
    page.on("pageerror", (error) => surprises.push(error.message));
    page.on("console", (message) => surprises.push(message.text()));
    page.on("request", (request) => request.url() === url || surprises.push(request.url()));
    page.setDefaultTimeout(15_000);
    await page.goto(url);
    await body(page);
    await page.close();
    assert.deepEqual(surprises, []);
  });
}

const names = (page, part) => page.locator(`${part} .name`).allTextContents();
const selected = (page, name) => page.getByRole("heading", { level: 1, name, exact: true }).waitFor();
const focused = (page) =>
  page.evaluate(() => (document.activeElement.querySelector(".name") ?? document.activeElement).textContent);

async function open(page, query, name = query) {
  await page.fill("#search", query);
  await page.click("#results a >> nth=0");
  await selected(page, name);
}

onPage("shop", "search finds names, modules and traits, with the closest name first", async (page) => {
  for (const [query, expected] of [
    ["MAILER", ["dyn Mailer"]],
    ["pool", ["Pool", '"db.poolSize"']],
    ["shop::web::", ["CartPage", "OrderApi"]],
    ["scoped db", ["Transaction"]],
    ["(.*", []],
  ]) {
    await page.fill("#search", query);
    assert.deepEqual(await names(page, "#results"), expected);
  }
  assert.equal(await page.textContent("#count"), "Nothing matches");
});

onPage("shop", "clicks lead through what a type needs and what needs it, and back", async (page) => {
  await open(page, "Checkout");
  assert.deepEqual(await names(page, ".before"), ["CartPage", "OrderApi"]);
  assert.deepEqual(await names(page, ".after"), ["Transaction", "Customer", "dyn Gateway", "dyn Mailer"]);
  assert.equal(await page.locator(".map svg > path").count(), 6);
  await page.click(".after a:has-text('dyn Mailer')");
  await page.click(".after a:has(.name:text-is('Smtp'))");
  await selected(page, "Smtp");
  assert.match(await page.innerText(".subject"), /singleton.*shop\.rs:\d+.*wins over Sendmail by a higher priority/s);
  assert.deepEqual(await names(page, ".before"), ["Checkout", "dyn Mailer"]);
  await page.goBack();
  await page.reload();
  await selected(page, "dyn Mailer");
  await open(page, "Sendmail");
  assert.deepEqual(await names(page, ".before"), ["dyn Mailer"], "nothing needs a supplier that never wins");
});

onPage("shop", "the keyboard alone searches, opens and moves", async (page) => {
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await page.keyboard.type("checkout");
  await press("Enter");
  await selected(page, "Checkout");
  await press("ArrowLeft", "ArrowDown");
  assert.equal(await focused(page), "OrderApi");
  await press("ArrowRight", "ArrowRight", "Enter");
  await selected(page, "Transaction");
  await press("Tab", "Enter");
  await selected(page, "Pool");
  await press("/");
  await page.keyboard.type("shop::web");
  await press("ArrowDown", "ArrowDown", "ArrowUp", "Enter");
  await selected(page, "CartPage");
});

onPage("shop", "a module's tile lists its types", async (page) => {
  await page.click(".tiles a:has-text('shop::db')");
  assert.deepEqual(await names(page, "#results"), ["Pool", "Transaction"]);
});

onPage("broken", "a failed build opens on its errors and warnings, which lead to their types", async (page) => {
  await selected(page, "The wiring has errors");
  assert.match(await page.innerText(".note.warning"), /SettingSpelling.*db\.poolsize/s);
  await page.click(".note.error a");
  await selected(page, "dyn Gateway");
  assert.match(await page.innerText(".after"), /Bank.*is inactive/s);
  await page.click(".before a");
  await selected(page, "Checkout");
  assert.match(await page.innerText(".note.error"), /dyn Gateway/);
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });
  for (const [filter, expected] of [["Errors", ["dyn Gateway"]], ["Warnings", ["Pool"]]]) {
    await page.click(`#filters button:has-text('${filter}')`);
    assert.deepEqual(await names(page, "#results"), expected);
  }
});

onPage("hostile", "names stay text, and a long one does not widen the page", async (page) => {
  const shown = [];
  for (const row of await page.locator("#results a").all()) {
    await row.click();
    await page.waitForFunction(() => document.querySelector("#results [aria-current]")?.hash === location.hash);
    shown.push(await page.textContent(".subject"));
    assert.ok(await page.evaluate(() => [...document.querySelectorAll("html, main")].every((it) => it.scrollWidth <= it.clientWidth)));
  }
  for (const name of ["</script><script>window.hacked = true</script><!--", "<img src=x", "<b>&lt; &#65;", "größe 名前"]) {
    assert.ok(shown.some((text) => text.includes(name)), name);
  }
  const traces = await page.evaluate(() => [window.hacked, document.images.length, document.scripts.length]);
  assert.deepEqual(traces, [undefined, 0, 2]);
});

onPage("large", "5,000 registrations are all within reach, and few are on the page at once", async (page) => {
  assert.match(await page.innerText("main"), /5,000 registrations/);
  await open(page, "job-4999", "factory of u16");
  await page.click(".after a:has-text('dyn Store')");
  await selected(page, "dyn Store");
  assert.equal(await page.textContent(".before h2"), "Needed by (4998)");
  await page.fill("#search", "");
  assert.ok((await page.locator("*").count()) < 1000);
  await page.click(".before .more");
  assert.equal((await names(page, ".before")).length, 120);
});

onPage("empty", "an empty graph and an unknown address show the overview", async (page) => {
  await page.evaluate(() => (location.hash = "#7"));
  await page.press("#search", "Enter");
  assert.match(await page.innerText("main"), /0 registrations/);
});
