"""Both journeys through da_crm_app(), in Chromium. `make test-browser` runs them.

Expected figures come from the package, called on inputs that are written here.
"""

import contextlib
import subprocess
import tempfile
import unittest
import zipfile

from page import Page, serve
from selenium.webdriver.common.keys import Keys

MARKUP = "<img src=x onerror=alert(1)> `r 1 + 1` \"); stop(\""

# An invented trial, as its site would send it.
SITE_FILE = """Subject,Dose (mg),Began,DLT,DLT date,Last contact,Status
A1,100,05/01/2026,No,,02/02/2026,Ongoing
A2,100,05/01/2026,No,,02/02/2026,Ongoing
A3,100,06/01/2026,No,,03/02/2026,Ongoing
B1,200,04/02/2026,Yes,11/02/2026,02/03/2026,Ongoing
<b>B2</b>,200,09/02/2026,Pending,,02/03/2026,Ongoing
B3,200,12/02/2026,Pending,,02/03/2026,Ongoing
"""
DESIGN = """da_crm_design(c(0.05, 0.12, 0.25, 0.40), 0.25, 28, "days",
  doses = c(100, 200, 400, 600), dose_unit = "mg", max_n = 24)"""
TYPED_IN = f"""
typed <- data.frame(level = rep(1:2, each = 3), dlt = c(0, 0, 0, 1, 0, 0),
  start = c(4, 4, 5, 34, 39, 42), end = c(32, 32, 33, 41, NA, NA))
real <- da_crm_next({DESIGN}, typed, now = 60)
typed[5, c("dlt", "end")] <- c(1, 61)
supposed <- da_crm_next({DESIGN}, typed, now = 61)
"""

# Notes any figure that can be seen at the very moment of an edit.
WATCH_FOR_STALE = """window.stale = [];
window.addEventListener('input', () => stale.push(
  document.querySelector('#prior').innerText,
  document.querySelector('#sim_table').innerText,
  document.querySelector('#sim_detail').innerText));"""


class Journey(unittest.TestCase):
    def open(self, design="NULL"):
        stack = contextlib.ExitStack()
        self.addCleanup(stack.close)
        address = stack.enter_context(serve(design))
        page = Page(address, stack.enter_context(tempfile.TemporaryDirectory()))
        self.addCleanup(page.close)
        self.page = page
        return page

    def run_r(self, code):
        """The lines that some code leaves in `said`, run beside the downloads."""
        script = self.page.folder / "script.R"
        script.write_text(f"pdf(NULL)\n{code}\nwriteLines(said, 'said.txt')\n")
        done = subprocess.run(
            ["Rscript", script], cwd=script.parent, capture_output=True, text=True
        )
        self.assertEqual(done.returncode, 0, done.stderr)
        return (script.parent / "said.txt").read_text().splitlines()

    def column(self, table, index):
        return [row[index] for row in self.page.rows(table)]

    def check_page(self):
        page = self.page
        page.settle()
        for size in [(1024, 768), (1920, 1080), (1366, 768)]:
            page.resize(*size)
            self.assertFalse(page.overflows(), size)
        unnamed = """return [...document.querySelectorAll('input, select, textarea')]
          .filter(one => !one.labels.length && !one.ariaLabel && !one.readOnly)"""
        self.assertEqual(page.script(unnamed), [])
        self.assertEqual(page.errors(), [])
        self.assertRegex(page.address, r"^http://127\.0\.0\.1:")
        own = (page.address + "/", page.address.replace("http", "ws") + "/", "data:")
        asked = page.requests()
        self.assertIn(page.address + "/", asked)
        self.assertEqual([url for url in asked if not url.startswith(own)], [])

    def test_design_by_keyboard(self):
        page = self.open()
        page.see("#design_summary", "No early pathway raises a caution")
        page.see("#trials", "simulated trials")
        page.script(WATCH_FOR_STALE)

        page.tab_to("[data-name=target]")
        page.keys(Keys.CONTROL, "a", Keys.NULL, "25")
        page.see("[data-field=target] .message", "write 30% as 0.3")
        self.assertEqual(page.field("target").get_attribute("value"), "25")
        self.assertNotIn("Correct", page.text("main"))
        page.keys(Keys.CONTROL, "a", Keys.NULL, "0.24")
        page.see("#sim_table", "Correct")
        self.assertEqual(page.text("[data-field=target] .message"), "")
        page.tab_to("[data-field=target] [type=range]")
        page.keys(Keys.RIGHT)
        page.see("#design_summary", "closest to 25%")
        self.assertEqual(set(page.script("return stale")), {""})

        page.tab_to("[data-name=model]")
        page.keys("B")
        page.tab_to("[data-name=guard]")
        page.keys(Keys.SPACE)
        page.see("#design_summary", "A committee may question")
        page.tab_to("[data-name=truth]")
        page.keys(f"{MARKUP}: 0.1, 0.25, 0.4, 0.6")
        page.tab_to("#edit_scenarios + details summary")
        page.keys(Keys.ENTER)
        page.tab_to("[data-name=n_trials]")
        page.keys("400")
        page.see("#trials", "400 simulated trials per scenario")
        self.check_page()

        said = self.run_r(
            page.code()
            + """
            direct <- da_crm_design(target = 0.25, window = 63, time_unit = "days",
              doses = 2:5 * 10, dose_unit = "mg/m2", start_level = 2, max_n = 18,
              model = da_crm_blrm(50, c(-0.7, 0), c(2, 0.7)))
            means <- summary(da_crm_sim(direct, c(0.1, 0.25, 0.4, 0.6), seed = 1,
              accrual_rate = 0.05, arrival = "poisson", n_trials = 400,
              method = c("da", "tite_boin")))
            stopifnot(identical(design, direct), identical(summary(sim)[-1], means[-1]))
            said <- sprintf("%.1f (%.1f)", 100 * means$correct, 100 * means$correct_se)
            """
        )
        self.assertEqual(self.column("#sim_table", 2), said)
        self.assertEqual(self.column("#sim_table", 0), [MARKUP] * 2)
        page.tab_to("#appendix_docx")
        with zipfile.ZipFile(page.download("appendix_docx", "appendix.docx")) as word:
            self.assertIn(said[0], word.read("word/document.xml").decode())

    def test_meeting_to_meeting(self):
        page = self.open(DESIGN)
        page.see("#design_summary", "closest to 25%")
        page.tab_to("#tab a")
        # Later versions of Bootstrap move between tabs with the arrows.
        page.keys(Keys.RIGHT)
        page.tab_to("#tab a[data-value=meeting]")
        page.keys(Keys.ENTER)
        page.see("#advice", "Upload the site's file")

        page.tab_to("#ledger_file")
        page.tab_to("#records_file")
        bad = page.folder / "<i>bad.xlsx"
        bad.write_text("This is no workbook.")
        page.upload("records_file", bad)
        page.see("[data-field=records_file] .message", '"<i>bad.xlsx" is damaged')
        site = page.folder / "site's file.csv"
        site.write_text(SITE_FILE)
        page.type("now", "2026-03-02")
        page.upload("records_file", site)
        page.see("[data-field=records_file] .message", "no `start` column")
        self.settle_site_file()
        page.see("#advice", "Meeting 1, not yet recorded")
        page.see("#reading", 'start = "Began"')

        page.choose("outcome:DLT:<b>B2</b>", "Has a DLT")
        page.see("#hypothetical", "Patient <b>B2</b> has a DLT: 2026-03-03")
        self.check_page()
        said = self.run_r(
            page.code()
            + TYPED_IN
            + """
            rates <- c(real$p_mean, supposed$p_mean)
            stopifnot(all.equal(c(fit$p_mean, hypothetical$p_mean), rates))
            said <- sprintf("%.1f%%", 100 * rates)
            """
        )
        self.assertEqual(self.column("#estimates", 5), said[:4])
        self.assertEqual(self.column("#hypothetical", 5), said[4:])

        page.choose("decided:1", "Treat at level 4 (dose 600)")
        page.see("#preview", "above both the advice and the current level")
        page.choose("decided:1", "Wait")
        page.type("note", MARKUP)
        page.settle()
        page.press("#record")
        page.see("#advice", "Meeting 1, recorded")
        page.press("#take_back")
        page.see("#advice", "Meeting 1, not yet recorded")
        page.see("#preview", "The committee decided: wait")
        page.settle()
        page.press("#record")
        page.see("#advice", "Meeting 1, recorded")
        page.until(lambda: page.script("return document.activeElement.id") == "ledger")
        report = page.download("report_html", "meeting-1.html").read_text()
        self.assertIn("&lt;img", report)
        self.assertIn(said[1], report)
        self.assertNotIn("<img src=x", report)
        self.assertNotIn("2026-03-03", report)
        ledger = page.download("ledger", "ledger-1.rds")
        said = self.run_r(
            """library(dacrm)
            ledger <- readRDS("ledger-1.rds")
            said <- c(ledger$action, ledger$note, sum(da_crm_entry(ledger)$n_dlt))
            saveRDS(structure(ledger, extra = function() 1), "tainted.rds")"""
        )
        self.assertEqual(said, ["wait", MARKUP, "1"])

        page.see("#downloads", "Ledger, to meeting 1")
        page.until(lambda: "Download it" not in page.text("#downloads"))
        page.browser.refresh()
        page.see("#design_summary", "closest to 25%")
        page.find("a[data-value=meeting]").click()
        page.upload("ledger_file", page.folder / "tainted.rds")
        page.see("[data-field=ledger_file] .message", "more than data")
        page.upload("ledger_file", ledger)
        page.see("#advice", "The committee decided: wait")
        site.write_text(SITE_FILE.replace("02/03/2026", "12/03/2026"))
        page.upload("records_file", site)
        page.type("now", "2026-03-12")
        self.settle_site_file()
        page.see("#advice", "Meeting 2, not yet recorded")
        page.see("#advice", "Patients <b>B2</b> and B3")
        self.check_page()

    def settle_site_file(self):
        self.page.choose("column:start", "Began")
        self.page.choose("word:dlt:Pending", "No DLT so far")
        self.page.choose("word:status:Ongoing", "Go by the times")
        self.page.choose("date_format", "31/12/2026")


if __name__ == "__main__":
    unittest.main()
