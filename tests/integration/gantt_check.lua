-- The Gantt page in headless Chromium.
local st = require "starling"
local check = require "tests.support.check"
local files = require "starling.support.files"
local json = require "starling.support.json"
local sandbox = require "tests.support.sandbox"

local HOSTILE = '</script><img src=x onerror="document.title=1">$chart'

local PROBE = [[<script>{
  const all = selector => [...document.querySelectorAll(selector)];
  const box = element => element.getBoundingClientRect();
  const kept = () => [...new Set(all(".bar:not(.other)").map(bar => bar.dataset.job))];
  const labels = () => all("#axis div").map(tick => tick.textContent);
  const type = text => { filter.value = text; filter.dispatchEvent(new Event("input")); };
  const bar = all(".bar").find(bar => bar.dataset.job.includes("<")), width = box(bar).width;
  const found = {images: all("img").length, labels: labels(), jobs: kept().length,
    fetched: performance.getEntriesByType("resource").length,
    overflows: document.documentElement.scrollWidth > innerWidth};

  for (let step = 0; step < 5; step++) byId("zoom-in").click();
  chart.scrollTop = 300;
  found.growth = box(bar).width / width;
  found.zoomed = labels();
  found.offsets = [box(all(".name")[9]).left - box(chart).left, box(axis).top - box(chart).top];

  bar.click();
  found.clicked = kept();
  found.details = byId("details").textContent;
  type("order 7");
  found.by_part = kept().length;
  type("Order 7");
  found.by_name = kept();
  type("");
  lateOnly.click();
  found.late = kept().length;
  document.body.textContent = "PROBE" + encodeURIComponent(JSON.stringify(found)) + "END";
}</script></html>]]

local function probed(folder)
  files.write(folder .. "/probed.html",
    (files.read(folder .. "/plan.html"):gsub("</html>", function() return PROBE end)))
  local page = sandbox.shell("chromium --headless --no-sandbox --disable-gpu "
    .. "--disable-background-networking --host-resolver-rules='MAP * ~NOTFOUND' "
    .. "--window-size=1200,800 --dump-dom probed.html", {cwd = folder}).out
  return json.decode((page:match("PROBE(.-)END"):gsub("%%(%x%x)", function(hex)
    return string.char(tonumber(hex, 16))
  end)))
end

describe("the Gantt page", function()
  it("zooms and filters 2,000 operations, and keeps names as text", function()
    local shop = st.generate_shop {jobs = 100, operations = 20, machines = 40, factory = true}
    shop.start, shop.unit = "2027-02-01 06:00", "minutes"
    for number, job in ipairs(shop.jobs) do
      job.name, job.after = number == 1 and HOSTILE or "Order " .. number, nil
    end

    local folder = sandbox.folder()
    local record = json.decode(sandbox.starling {"schedule", sandbox.file("shop.json",
      json.encode(shop)), "--evals", "1", "--json", "--gantt", folder .. "/plan.html"}.out)
    local page = probed(folder)

    assert.same({0, 0, false, 100}, {page.images, page.fetched, page.overflows, page.jobs})
    assert.matches("^%a%a%a 2027%-02%-%d%d", page.labels[1])
    assert.matches(" %d%d:%d%d$", page.zoomed[1])
    assert.is_true(page.growth > 16)
    assert.same({1, 1}, page.offsets)

    assert.same({HOSTILE}, page.clicked)
    check.contains(page.details, HOSTILE, "from 2027-02-")
    assert.same({11, {"Order 7"}, #record.late}, {page.by_part, page.by_name, page.late})
  end)
end)
