# Written by `make generated`.
$defs:
  ForestSettings:
    additionalProperties: false
    properties:
      title:
        anyOf:
        - type: string
        - type: boolean
        default: true
        description: 'Text above the plot, or false for none. Default: the analysis''s
          name.'
        title: Title
      caption:
        anyOf:
        - type: string
        - type: boolean
        default: true
        description: 'Text beneath the plot, or false for none. Default: what the
          plot shows.'
        title: Caption
      favours:
        anyOf:
        - items:
            type: string
          type: array
        - type: boolean
        default: true
        description: 'The labels to the left and the right of no effect, such as `Favours
          aspirin,Favours placebo`, or false for none. Default: those of a RevMan
          file.'
        title: Favours
      limits:
        anyOf:
        - items:
            type: number
          type: array
        - type: 'null'
        default: null
        description: 'The ends of the axis, such as `0.1,10`. Default: chosen to fit.'
        title: Limits
      sort:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: 'Order the studies by study, year, estimate, weight or a column
          of the sheet. A minus before it, as in `-weight`, reverses the order. Default:
          the file''s order.'
        title: Sort
      columns:
        anyOf:
        - items:
            type: string
          type: array
        - type: 'null'
        default: null
        description: 'The columns after the study''s name, in order: any of year,
          subgroup, counts, plot, estimate, weight, risk_of_bias, and the sheet''s
          columns. `ablat as Latitude` or `counts as Aspirin vs Placebo` sets a heading.
          The plot is always drawn, before the estimate unless it is placed. Default:
          counts, estimate, and year, weight and risk_of_bias where they apply.'
        title: Columns
      rows:
        anyOf:
        - items:
            enum:
            - studies
            - subgroups
            - assumptions
            - prediction
            - heterogeneity
            - comparators
            type: string
          type: array
        - type: 'null'
        default: null
        description: 'What to show besides the leading result and its cautions: any
          of studies, subgroups, assumptions, prediction, heterogeneity, comparators.
          Default: all.'
        title: Rows
      width:
        anyOf:
        - maximum: 1000
          minimum: 40
          type: number
        - type: 'null'
        default: null
        description: 'Width in millimetres. Default: what the columns need.'
        title: Width
      font_size:
        anyOf:
        - maximum: 36
          minimum: 4
          type: number
        - type: 'null'
        default: null
        description: 'Size of the text in points. Default: 9, or 8 with a width.'
        title: Font Size
      dpi:
        anyOf:
        - maximum: 2400
          minimum: 50
          type: integer
        - type: 'null'
        default: null
        description: 'Dots an inch of a PNG or a TIFF. Default: 300.'
        title: Dpi
      greyscale:
        default: false
        description: Draw in black, white and grey.
        title: Greyscale
        type: boolean
    title: ForestSettings
    type: object
  Scenario:
    additionalProperties: false
    description: The Beta shapes (α, β) of the contrast, without an effect and with
      one.
    properties:
      no_effect:
        maxItems: 2
        minItems: 2
        prefixItems:
        - maximum: 1000000000.0
          minimum: 1
          type: number
        - maximum: 1000000000.0
          minimum: 1
          type: number
        title: No Effect
        type: array
      effect:
        maxItems: 2
        minItems: 2
        prefixItems:
        - maximum: 1000000000.0
          minimum: 1
          type: number
        - maximum: 1000000000.0
          minimum: 1
          type: number
        title: Effect
        type: array
    required:
    - no_effect
    - effect
    title: Scenario
    type: object
  SimulationDesign:
    additionalProperties: false
    properties:
      generator:
        default: paper
        description: The paper's Gamma rates, by the scenarios; or normal log odds
          ratios, by taus, with each study's departure split evenly between the arms
          (normal) or in the treated arm alone.
        enum:
        - paper
        - normal
        - treated_arm
        title: Generator
        type: string
      taus:
        default:
        - 0.0
        - 0.5
        - 1.0
        description: Values of tau for the normal generators. With typical, each data
          set draws its own from that prior.
        items:
          anyOf:
          - maximum: 2
            minimum: 0
            type: number
          - const: typical
            type: string
        minItems: 1
        title: Taus
        type: array
      methods:
        anyOf:
        - items:
            type: string
          minItems: 1
          type: array
        - type: 'null'
        default: null
        description: 'Any of the exact wald, likelihood_ratio, normal and typical
          (the normal model with tau_prior=typical), and of the comparators that give
          a ratio. Default: the first two and the paper''s five; with a normal generator
          also normal, REML-HK, REML-mHK and GLMM.'
        title: Methods
      heterogeneity:
        default:
        - high
        - moderate
        - low
        description: Which of the scenarios to run.
        items:
          type: string
        minItems: 1
        title: Heterogeneity
        type: array
      scenarios:
        additionalProperties:
          $ref: '#/$defs/Scenario'
        description: For each level of heterogeneity, the Beta shapes of the contrast
          with no_effect and with an effect. Yours are added to the paper's.
        title: Scenarios
        type: object
      rate_ratio:
        anyOf:
        - maximum: 1000.0
          minimum: 0.001
          type: number
        - type: 'null'
        default: null
        description: The effect to detect, in place of the scenarios' own (2/3 in
          the paper's).
        title: Rate Ratio
      event_rates:
        default:
        - 0.01
        - 0.03
        description: Mean event rates in the treated arm.
        items:
          exclusiveMinimum: 0
          maximum: 0.5
          type: number
        minItems: 1
        title: Event Rates
        type: array
      studies:
        anyOf:
        - items:
            maximum: 2000
            minimum: 1
            type: integer
          minItems: 1
          type: array
        - type: 'null'
        default: null
        description: 'Numbers of studies, whose arm sizes are drawn with replacement.
          Default: 12, 24, 48 and 96, or with arm_sizes exactly that review''s studies.'
        title: Studies
      arm_sizes:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: 'A file with one analysis, whose arm sizes are used. Default:
          the 48 rosiglitazone trials.'
        title: Arm Sizes
      datasets:
        default: 2000
        description: Data sets in each cell.
        maximum: 10000000
        minimum: 1
        title: Datasets
        type: integer
      replicates:
        default: 2000
        description: Monte Carlo replicates a test.
        maximum: 10000000
        minimum: 1
        title: Replicates
        type: integer
      intervals:
        default: 20
        description: Data sets in each cell that also get an interval, for its width.
        minimum: 0
        title: Intervals
        type: integer
    title: SimulationDesign
    type: object
  TrialArms:
    additionalProperties: false
    properties:
      treated:
        description: This trial's treated arms.
        items:
          type: string
        title: Treated
        type: array
      control:
        description: This trial's control arms.
        items:
          type: string
        title: Control
        type: array
      exclude:
        default: false
        description: Leave this trial out.
        title: Exclude
        type: boolean
    title: TrialArms
    type: object
additionalProperties: false
properties:
  confidence_level:
    default: 0.95
    description: Level of the interval.
    exclusiveMaximum: 1
    exclusiveMinimum: 0
    title: Confidence Level
    type: number
  statistic:
    default: null
    description: 'The paper''s Wald statistic, or the likelihood ratio. Default: wald,
      and likelihood_ratio under the normal model.'
    enum:
    - wald
    - likelihood_ratio
    - null
    title: Statistic
    type:
    - string
    - 'null'
  step:
    default: 0.001
    description: Spacing of the grid of mu.
    maximum: 0.25
    minimum: 1.0e-05
    title: Step
    type: number
  nu_points:
    default: 11
    description: Values of the variance nu, both ends included.
    maximum: 201
    minimum: 2
    title: Nu Points
    type: integer
  replicates:
    default: 10000
    description: Monte Carlo replicates, where outcomes are not enumerated.
    maximum: 100000000
    minimum: 1
    title: Replicates
    type: integer
  seed:
    default: 230611907
    description: Seed of the random numbers.
    exclusiveMaximum: 9223372036854775808
    minimum: 0
    title: Seed
    type: integer
  search:
    default: adaptive
    description: 'Which mu to test: all (grid), enough for the same limits (adaptive),
      or the three steps of the paper''s supplement (paper).'
    enum:
    - adaptive
    - grid
    - paper
    title: Search
    type: string
  model:
    default: null
    description: 'How the studies'' effects vary: the paper''s beta distribution of
      the contrast, or the usual normal distribution of the log ratio.'
    enum:
    - beta
    - normal
    - null
    title: Model
    type:
    - string
    - 'null'
  measure:
    anyOf:
    - enum:
      - rate_ratio
      - odds_ratio
      type: string
    - type: 'null'
    default: null
    description: 'Default: odds_ratio under the normal model, unless the sizes are
      follow-up times, and else rate_ratio.'
    title: Measure
  max_tau:
    anyOf:
    - minimum: 0
      type: number
    - type: 'null'
    default: null
    description: 'The most heterogeneity to allow for, as the standard deviation of
      the studies'' log ratios. Default: the model''s limit, 1.81 or 2.'
    title: Max Tau
  tau_prior:
    default: null
    description: 'Average the p-value over this distribution of tau, in place of taking
      its maximum: typical (that of Cochrane reviews), lognormal:MEAN,SD (of log tau^2),
      halfnormal:SCALE (of tau) or none. Not with max_tau.'
    title: Tau Prior
    type:
    - string
    - 'null'
  preset:
    default: paper
    description: 'Which defaults apply. paper: the published method. review: model=normal,
      tau_prior=typical, subgroups=true, guess_arms=false, and as comparators Exact-CE
      and the review''s own result, or else MH-RR. A setting that is given outranks
      it.'
    enum:
    - paper
    - review
    title: Preset
    type: string
  adverse_events:
    default: serious
    description: Which adverse events of registry records and ADaM data to read.
    enum:
    - serious
    - other
    - all
    title: Adverse Events
    type: string
  trial_arms:
    additionalProperties:
      $ref: '#/$defs/TrialArms'
    description: 'One trial''s arms, in place of the patterns: NCT01:treated=TITLE,
      NCT01:control=TITLE or NCT01:exclude. Repeat it for more.'
    title: Trial Arms
    type: object
  term_groups:
    anyOf:
    - additionalProperties: true
      type: object
    - type: string
    - type: 'null'
    description: 'Related terms to pool, for ADaM data: a CSV file with the columns
      group and term. A patient counts once a group.'
    title: Term Groups
  exclude:
    anyOf:
    - items:
        type: string
      type: array
    - type: string
    - type: 'null'
    description: Studies to leave out of everything, each by its name or as COLUMN=VALUE.
      The results list them.
    title: Exclude
  without:
    anyOf:
    - items:
        type: string
      type: array
    - type: string
    - type: 'null'
    description: Also analyse without these studies, each by its name or as COLUMN=VALUE,
      such as bias=high. Each gives its own sensitivity analysis.
    title: Without
  columns:
    additionalProperties:
      type: string
    description: 'Which column is what, where the names do not say: events_treated=dead_A,n_treated=N_A,...
      With one row an arm: arm=COLUMN,events=COLUMN,n=COLUMN. With named arms in a
      row: arm_1=COLUMN,events_1=COLUMN,n_1=COLUMN,arm_2=...'
    title: Columns
    type: object
  treated_arms:
    anyOf:
    - items:
        type: string
      minItems: 1
      type: array
    - type: 'null'
    default: null
    description: 'The treated arms: names or patterns such as ''*empa*'', in any letter
      case. A study''s matching arms are summed. Default: inferred.'
    title: Treated Arms
  control_arms:
    anyOf:
    - items:
        type: string
      minItems: 1
      type: array
    - type: 'null'
    default: null
    description: The control arms, in the same way.
    title: Control Arms
  swap_arms:
    default: false
    description: Exchange the treated and the control arm, labels included.
    title: Swap Arms
    type: boolean
  guess_arms:
    default: null
    description: Guess which arm is treated where a sheet only hints at it, with a
      warning. With false, such a sheet is refused, with the settings that would read
      it either way.
    title: Guess Arms
    type:
    - boolean
    - 'null'
  sheet:
    anyOf:
    - type: string
    - type: 'null'
    default: null
    description: 'Name or number (from 1) of the sheet to read. Default: every sheet.'
    title: Sheet
  subgroups:
    default: null
    description: Also give a result for each subgroup.
    title: Subgroups
    type:
    - boolean
    - 'null'
  subgroup_by:
    anyOf:
    - items:
        type: string
      type: array
    - type: string
    - type: 'null'
    description: 'Columns of the sheet, or of ADSL, to form subgroups from. Each gives
      its own subgroups and test, with no need of `subgroups`. Default: the subgroup
      column.'
    title: Subgroup By
  person_time:
    default: false
    description: The arm sizes are follow-up times.
    title: Person Time
    type: boolean
  round_counts:
    default: false
    description: Round fractional counts to the nearest whole number.
    title: Round Counts
    type: boolean
  decimal:
    default: auto
    description: The decimal mark, for numbers such as 1,286 that could be either.
    enum:
    - auto
    - point
    - comma
    title: Decimal
    type: string
  encoding:
    anyOf:
    - type: string
    - type: 'null'
    default: null
    description: 'Encoding of text files, such as cp1251. Default: detected.'
    title: Encoding
  strict:
    default: false
    description: Fail if a file or an analysis cannot be read.
    title: Strict
    type: boolean
  per_file:
    additionalProperties:
      additionalProperties: true
      type: object
    description: 'Reading settings for some files only, by name or pattern: {"trials.csv":
      {"control_arms": "heparin"}, "book.xlsx [Deaths]": {...}}.'
    title: Per File
    type: object
  leave_one_out:
    default: false
    description: Also analyse without each study in turn.
    title: Leave One Out
    type: boolean
  cumulative:
    default: false
    description: Also analyse the studies up to each year.
    title: Cumulative
    type: boolean
  comparators:
    anyOf:
    - items:
        type: string
      minItems: 1
      type: array
    - type: 'null'
    default: null
    description: 'The classical methods to show: all, or any of MH, MH-CC, Peto-F,
      Peto-R, DL, MH-OR, IV-OR, REML, REML-HK, REML-mHK, GLMM, Exact-CE, MH-RR, IV-RR,
      DL-RR, REML-RR, REML-HK-RR, REML-mHK-RR, MH-RD, IV-RD, DL-RD and As published.
      Default: the preset''s, or else five that suit the model and As published.'
    title: Comparators
  primary:
    default: exact
    description: 'The result that leads the figure, the table and the text: exact,
      a comparator such as MH-RR, or As published. The exact result then stands beside
      it, and stays in summary.csv.'
    title: Primary
    type: string
  margin:
    anyOf:
    - maximum: 1000000.0
      minimum: 1.0e-06
      type: number
    - type: 'null'
    default: null
    description: A ratio to rule out, such as 1.3.
    title: Margin
  baseline_risk:
    anyOf:
    - exclusiveMaximum: 1
      exclusiveMinimum: 0
      type: number
    - type: 'null'
    default: null
    description: 'The risk without treatment, such as 0.02, at which events per 1,000
      are given. Default: that of the control arms.'
    title: Baseline Risk
  forest:
    $ref: '#/$defs/ForestSettings'
    description: 'The forest plot''s layout: title, caption, favours, limits, sort,
      columns, rows, width, font_size, dpi, greyscale. For example: width=180,sort=year,limits=0.1,10.
      Nothing is computed again for it.'
  export:
    default: []
    description: Also write report.docx (docx) and results.xlsx (xlsx).
    items:
      enum:
      - docx
      - xlsx
      type: string
    title: Export
    type: array
  scheduler:
    anyOf:
    - type: string
    - type: 'null'
    default: null
    description: Address of a running Dask scheduler, or its scheduler file.
    title: Scheduler
  tls:
    additionalProperties:
      type: string
    description: 'The files for a running scheduler that has TLS: ca_file=FILE,cert=FILE,key=FILE.
      Default: those in Dask''s own configuration.'
    title: Tls
    type: object
  jobqueue:
    anyOf:
    - enum:
      - slurm
      - pbs
      - sge
      - lsf
      type: string
    - type: 'null'
    default: null
    description: Submit Dask workers for this run to this queueing system.
    title: Jobqueue
  jobqueue_options:
    additionalProperties: true
    description: 'The site''s options for each worker job, as dask-jobqueue names
      them: queue=short,account=lab,cores=8,memory=8GiB,walltime=01:00:00,interface=ib0.'
    title: Jobqueue Options
    type: object
  max_jobs:
    default: 10
    description: Most worker jobs queued or running at once.
    minimum: 1
    title: Max Jobs
    type: integer
  connect_timeout:
    default: 120
    description: Seconds to wait for a scheduler's answer, for its first worker, or
      for the workers of a job that has started.
    exclusiveMinimum: 0
    maximum: 100000000.0
    title: Connect Timeout
    type: number
  queue_timeout:
    default: 86400
    description: Seconds to wait while every worker job is in the queue.
    exclusiveMinimum: 0
    title: Queue Timeout
    type: number
  chunk_size:
    anyOf:
    - minimum: 1
      type: integer
    - type: 'null'
    default: null
    description: 'Most values of mu in one Dask task. Default: by predicted cost.'
    title: Chunk Size
  shards:
    anyOf:
    - maximum: 1000
      minimum: 1
      type: integer
    - type: 'null'
    default: null
    description: 'Number of Snakemake evaluation jobs. Default: 1, or by the size
      of the input when Snakemake submits them to a cluster.'
    title: Shards
  input:
    anyOf:
    - items:
        type: string
      minItems: 1
      type: array
    - type: 'null'
    default: null
    description: 'A file, folder or glob, or a list of them. Default: the paper''s
      data.'
    title: Input
  outdir:
    default: results
    description: Folder for the results.
    minLength: 1
    title: Outdir
    type: string
  simulation:
    $ref: '#/$defs/SimulationDesign'
    description: Design of the simulation study.
title: WorkflowSettings
type: object
