destination: .build/site
template:
  bootstrap: 5

reference:
  - title: State a design
    contents: [da_crm_design, da_crm_guard, da_crm_rules, da_crm_skeleton, da_crm_blrm, da_crm_efficacy, da_crm_groups, da_crm_features, da_crm_prior, da_crm_onset]
  - title: Run a trial
    contents:
      - da_crm_read
      - da_crm_next
      - da_crm_ledger
      - da_crm_cautions
      - da_crm_outlook
      - da_crm_pathways
      - da_crm_replay
      - da_crm_posterior
  - title: Justify a design
    contents: [da_crm_sim, summary.da_crm_sim, da_crm_scenarios, da_crm_calibrate, da_crm_what_if]
  - title: Present results
    contents: [da_crm_patients, da_crm_plots, da_crm_report]
  - title: In a browser
    contents: [da_crm_app]
  - title: Data
    contents: [pancreatic, esophageal]

articles:
  - title: Guides
    navbar: ~
    contents: [dacrm, choosing, guard, conduct, records, designing, blrm, best-dose, models]
  - title: The paper and the method
    navbar: The paper and the method
    contents: [pancreatic, esophageal, simulation, specification]
