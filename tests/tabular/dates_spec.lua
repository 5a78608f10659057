local check = require "tests.support.check"
local dates = require "starling.support.dates"

local function refused(text, order, cause)
  local moment, said = dates.parse(text, order)
  assert.is_nil(moment, text)
  check.contains(said, cause)
end

describe("a date", function()
  it("is read as people write it", function()
    local day = dates.moment(2027, 2, 5)
    for text in ([[2027-02-05|2027/2/5|05.02.2027|5. 2. 2027|05.02.27|5 Feb 2027|Feb 5, 2027
      |5-Feb-27|05FEB2027|February 5th, 2027|5th of February 2027|Fri, 5 Feb 2027|Fr. 05.02.2027
      |Freitag, den 5. Februar 2027|vendredi 5 FÉVRIER 2027|5 févr. 2027|Fri 05/02/2027
      |viernes, 5 de febrero de 2027|2027-Feb-05]]):gmatch("[^|]+") do
      assert.same({day, false}, {dates.parse(text)}, text)
    end
    assert.equal(dates.moment(2027, 3, 2), dates.parse("mar 2 mar 2027"))
    assert.equal(dates.moment(2027, 3, 2), dates.parse("Mar 2, 2027"))
    assert.equal(dates.moment(1999, 3, 2), dates.parse("2. März 99"))
  end)

  it("may have a time", function()
    for text, seconds in pairs {
      ["6:00"] = 21600, ["2:30 PM"] = 52200, ["2:30\u{202F}p. m."] = 52200, ["12 am"] = 0,
      ["12:00 PM"] = 43200, ["14.30 Uhr"] = 52200, ["14h30"] = 52200, ["24:00"] = 86400,
      ["00:00:07"] = 7, ["00:00:06.75"] = 7,
    } do
      assert.equal(seconds, dates.parse_time(text), text)
      assert.same({dates.moment(2027, 2, 5) + seconds, true}, {dates.parse("5 Feb 2027 " .. text)})
    end
    for _, text in ipairs {"24:01", "13:00 PM", "6", "6.30", "6:60", "6:00-14:00", "", "6 days"} do
      assert.is_nil(dates.parse_time(text), text)
    end
  end)

  it("is refused with the cause", function()
    refused("2027-02-29", nil, "not a day of the calendar")
    refused("1900-02-29", nil, "not a day of the calendar")
    refused("25/02/2027", "mdy", "with the month first")
    refused("Mon 2027-02-05", nil, "wrong weekday")
    refused("05/02/2027", nil, "day or the month first")
    for _, zone in ipairs {"Z", "+01:00", "-0500", " UTC", " CET", " CEST"} do
      refused("2027-02-05T14:30:00" .. zone, nil, "time zone")
    end
    for _, text in ipairs {"27-02-05", "5 Feb", "46423", "1.2.3", "2027-02-05x", "5.2.202"} do
      refused(text, "dmy", "not a date")
    end
  end)

  it("takes its order from other dates", function()
    assert.equal(dates.moment(2027, 5, 2), dates.parse("05/02/2027", "mdy"))
    assert.equal("mdy", dates.order_of {"05/02/2027", "saw", "2/25/27 6:00 AM"})
    assert.same({}, {dates.order_of {"2027-02-05", "25.02.2027", "02/02/2027"}})
    check.contains(select(2, dates.order_of {"05/02/2027"}), "day or the month")
    check.contains(select(2, dates.order_of {"25/02/2027", "02/25/2027"}), "has the day first")
  end)

  it("agrees with the C library's calendar", function()
    check.property(2000, function()
      local moment = math.random(dates.moment(1000, 1, 1), dates.moment(9999, 12, 31))
      assert.equal(os.date("!%Y-%m-%d %H:%M:%S", moment):gsub(":00$", ""), dates.format(moment))
      assert.equal(tonumber(os.date("!%u", moment)), dates.weekday(moment))
      assert.equal(moment, dates.parse(os.date("!%A, %B %d, %Y %I:%M:%S %p", moment)))
    end)
  end)
end)
