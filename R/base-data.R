#' A phase I trial in pancreatic cancer
#'
#' Eighteen patients received cisplatin with gemcitabine and radiation, and were
#' watched for 63 days. The target DLT rate was 20%. See
#' `vignette("pancreatic")`.
#'
#' @format A data.frame in the calendar layout of [da_crm_next()]:
#' * `id`: the patient's number;
#' * `dose`: cisplatin in mg/m2, out of 20, 30, 40 and 50;
#' * `start`, `end`: the days on and off study;
#' * `dlt`: 1 for a dose-limiting toxicity;
#' * `status`: `"complete"`, since the paper counts every patient as fully
#'   assessed at `end`, even short of 63 days.
#' @source Muler et al. (2004), as given in Table 2 of Liu, Yin and Yuan (2013)
#'   \doi{10.1214/13-AOAS661}.
#' @examples
#' table(pancreatic$dose, pancreatic$dlt)
"pancreatic"

#' A reconstruction of a trial in esophageal cancer
#'
#' **This is a reconstruction, not trial data.** The patient table is in a
#' supplement that could not be obtained, so these 30 rows were built to agree
#' with the paper's text and its Table 3. Use them for teaching only.
#'
#' * **Published**: the start days of patients 1 to 4, 7 and 10; each cohort's
#'   level; and the DLTs of patients 16 to 18.
#' * **Inferred** from Table 3: the DLT counts by level, which are 0, 1, 1, 3
#'   after six cohorts and 0, 1, 3, 3 at the end.
#' * **Fitted** to Table 3: which other patients had the DLTs, every DLT day,
#'   and the start days after day 91. The start days of patients 5, 6, 8 and 9
#'   are spaced evenly.
#'
#' The window is 90 days and the target 30%. See `vignette("esophageal")`.
#'
#' @format A data.frame in the calendar layout of [da_crm_next()]:
#' * `id`: the patient's number;
#' * `level`: the dose level, out of six;
#' * `start`, `end`: study days;
#' * `dlt`: 1 for a dose-limiting toxicity;
#' * `start_source`: `"published"` or `"reconstructed"`.
#' @source Reconstructed from section 4.2 of Liu, Yin and Yuan (2013)
#'   \doi{10.1214/13-AOAS661}.
#' @examples
#' table(esophageal$level, esophageal$dlt)
"esophageal"
