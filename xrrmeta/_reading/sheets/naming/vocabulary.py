"""The words of headers, in English and other European and Asian languages.

They are compared in lower case and without accents.
"""

import unicodedata


def unaccented(text: str) -> str:
    if text.isascii():
        return text
    letters = unicodedata.normalize("NFKD", text)
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return unicodedata.normalize("NFC", bare)


def _set(*lines: str) -> frozenset[str]:
    return frozenset(unaccented(" ".join(lines)).casefold().split())


CASES = _set("case cases caso casos casi cas fälle faelle 病例")
YES = _set("yes ja oui sim si да 是")
EVENTS = (
    CASES
    | YES
    | _set(
        "event events ev evs evt evts evnt evnts eve responder responders resp pos positive",
        "positives affected numerator incident incidents",
        "ereignis ereignisse evento eventos eventi événement événements evenementen gebeurtenissen",
        "händelser hændelser hendelser zdarzenia zdarzeń positivo positivos positivi positif",
        "события событий случаи случаев 事件 发生 阳性 有效 發生 陽性 发病 イベント 사건 발생",
        "olay kejadian diseased sick occurrences occurence occurrence numer",
    )
)
NONEVENTS = _set(
    "nonevent nonevents nonev noncase noncases noevent noevents neg negative negatives unaffected",
    "nonresponder nonresponders alive survived survivor survivors surviving",
    "vivos vivi vivants überlebende lebend negativo negativos negativi négatif 阴性 存活 无效",
    "nonevt nonevts noev nondiseased survivers nonresp 陰性 無效",
)
DEATHS = _set(
    "death deaths dead died die dth mortality mort fatal fatalities",
    "tod tote todesfälle todesfaelle verstorben verstorbene gestorben mortalität décès morts",
    "mortalité muerte muertes muertos fallecidos defunciones mortalidad óbito óbitos morte mortes",
    "mortos mortalidade decessi morti mortalità sterfte doden overleden döda zgony",
    "умерло умершие смерти 死亡",
)
OUTCOMES = DEATHS | _set(
    "mi infarct infarcts infarction infarctions stroke strokes infection infections infected bleed",
    "bleeds bleeding haemorrhage hemorrhage fracture fractures relapse relapses recurrence",
    "recurrences complication complications ae aes sae saes mace failure failures fail success",
    "successes response responses remission cure cured improved nausea vomiting rash headache",
    "diarrhoea diarrhea sepsis pneumonia thrombosis vte dvt readmission readmissions",
    "hospitalisation hospitalisations hospitalization hospitalizations suicide suicides",
    "aki ssi ponv ich leak leakage exacerbation exacerbations delirium reoperation reoperations",
    "dizziness constipation pruritus somnolence hypotension bradycardia neutropenia remitters",
    "discontinuation discontinuations teae teaes",
    "infektionen schlaganfall blutungen avc ictus infarto infartos infecciones infecções 感染 复发",
)
NEGATIONS = _set(
    "no non not without kein keine ohne nicht nein sans sin sem não senza geen zonder без нет",
    "无 未 非 否",
)
TIME = _set(
    "time py pys pyr pyrs pyears ptime persontime personyears patientyears personenjahre",
    "patientenjahre 人年",
)
TIME_UNITS = _set("years year yrs months weeks days années años anos anni jahre")
PEOPLE = _set(
    "person patient patients participant participants subject subjects people pts pat pop",
    "population patienten teilnehmer sujets pacientes participantes sujetos pazienti soggetti",
    "patiënten deelnemers patienter pacjentów пациентов 患者 individuals persons subj pats",
    "individuos indivíduos personas pessoas personen personnes hasta pasien",
)
SIZE = PEOPLE | _set(
    "n total totals tot ttl size sample samplesize denominator denom nobs",
    "gesamt gesamtzahl fallzahl effectif effectifs taille totaux totales totale totali muestra",
    "amostra tamaño tamanho campione totaal totalt ogółem всего 总 合计 样本 样本量",
    "sizes samples sampsize ssize denominators tamanio toplam 總 総 樣本 合計 전체 총",
)
# What else studies count. Each is a size only where the sheet has no other.
UNITS = _set(
    "trials den ss nn samp cohort infants children neonates babies births pregnancies eyes",
    "implants teeth hips knees procedures operations catheters lesions animals mice visitors",
    "users attempts",
)
ANALYSED = _set(
    "analysed analyzed evaluable evaluated assessed risk atrisk safety mitt analizados analysés"
)
ENTERED = _set(
    "randomised randomized rand enrolled allocated assigned screened included itt pp completed",
    "completers randomisés all",
)
# What a table of the patients counts. They are outcomes only where nothing else is.
TRAITS = _set(
    "diabetes diabetic dm hypertension htn smoking smoker obese obesity af cad chd ckd copd chf hf",
    "cancer asthma white black asian elderly children adults adherent crossover followup follow",
    "diab diabetics hypertensive smoke dyslipidemia dyslipidaemia hyperlipidemia caucasian boys",
    "girls",
)
# They say that the column counts something, and not what.
NUMBER = _set(
    "number num nr nb count counts anzahl zahl nombre número aantal antal liczba число",
    "количество 数 例数 人数 例 數 例數 人數 수 jumlah",
)
GROUP = _set(
    "arm arms group groups grp gp gr gruppe groupe bras grupo brazo braço gruppo braccio groep",
    "grupp grupa группа группе 组 组别 分组 組 群 grup kelompok",
)
FILLER = GROUP | _set("of in the with at for de del des du do da di der im mit en el la le")
PERCENT = _set("percent percentage pct perc prozent pourcentage porcentaje percentual 百分比")
NOT_A_COUNT = PERCENT | _set(
    "mean median sd se sem std var iqr min max rate ratio prop proportion age weight bmi",
    "sex male males female females men women lost dropout dropouts withdrawn missing excluded per",
    "to definition description duration gender prior previous baseline history smokers score",
    "alter mittelwert moyenne edad idade età media taux tasa taxa 年龄 均数 标准差 率 男 女",
)
# They describe the patients, unless the sheet has no other outcome.
LEAVING = _set("lost dropout dropouts withdrawn")
# Not a count by itself, but it can be part of an arm's name.
DOSE = _set("dose doses dosage mg mcg 剂量")
SPREAD = _set("sd std stdev 标准差")
# Their spread describes the patients, and is no sign of a continuous outcome.
BASELINE = _set("age bmi follow followup alter edad idade età 年龄")

# These name the treated arm whatever the other is called.
SURELY_TREATED = _set(
    "treated intervention interv intv int experimental experiment exper exp expt exptl exposed",
    "vaccinated verum behandelt experimentell traité traités expérimental tratados tratado",
    "intervención intervenção expuestos expostos exposés trattati intervento sperimentale",
    "interventie interwencja опытная основная 试验 实验 干预 观察 暴露",
    "interventions interventional investigational intervensi eksperimen deney müdahale expo",
    "vacunados vacinados 試驗 實驗 介入 実験 실험군 중재군 시험군",
)
TREATED = SURELY_TREATED | _set(
    "treatment treat trt tr trat tto ttt tmt tx rx active drug test vaccine vacc vax therapy",
    "behandlung traitement tratamiento tratamento trattamento behandeling behandling лечение 治疗",
    "treatments treatm trtmt trmt txt 治療 치료군",
)
CONTROL = _set(
    "control controls ctrl ctrls ctl ctr cntrl cntl contr co con cont placebo placebos plac pla",
    "plb plc pbo pcb comparator comparators comparison comp com sham dummy untreated unexposed",
    "unvaccinated usual standard conventional soc tau uc reference ref waitlist none nothing",
    "kontrolle kontroll kontrol kontrollen kontrola contrôle contrôles témoin témoins testigo",
    "controlo controllo controlli comparador vergleich контроль контрольная плацебо",
    "对照 安慰剂 常规 對照 対照 プラセボ 대조군 위약군",
    "controles contrl crtl cntr ctrol cx plcb plcbo plasebo nonexposed unexp nonexp nontreated",
)
# The control, unless the other arm is more surely so.
LIKELY_CONTROL = _set(
    "saline vehicle conservative observation expectant routine supportive bsc omt wait waiting wl",
    "wlc old normal healthy hc std traditional pl cnt crl inactive",
)
LIKELY_TREATED = _set("new novel")
# Comparisons that reviews make in one direction only: the treated arm's names, then the control's.
USUAL_COMPARISONS = tuple(
    (_set(treated), _set(control))
    for treated, control in (
        (
            "lap laparoscopic laparoscopy robot robotic mis vats endoscopic endovascular evar",
            "open",
        ),
        ("doac doacs noac noacs apixaban dabigatran edoxaban rivaroxaban", "vka vkas warfarin"),
        ("ticagrelor prasugrel", "clopidogrel"),
        ("lmwh", "ufh"),
        ("des", "bms"),
        ("tavi tavr", "savr"),
        ("pci", "cabg"),
        ("radial", "femoral"),
        ("restrictive", "liberal"),
        ("early immediate", "delayed deferred"),
        ("combination combo", "mono monotherapy"),
        ("post after", "pre before"),
        ("pos positive", "neg negative"),
    )
)
# They add nothing to "placebo" or "usual", as a drug's name would.
CARE = FILLER | _set(
    "care therapy treatment management practice medical as only alone matching matched tablet",
    "capsule injection procedure surgery condition active inactive oral saline or and best",
)
# "Rhythm control" and "tight control" are treatments.
CONTROLLED = _set(
    "rhythm rate tight strict intensive glucose glycemic glycaemic pressure bp pain birth source",
    "damage vector temperature weight self stimulus",
)
ARM = GROUP | _set(
    "treatment treatments treat trt trtc trtn tx rx t intervention drug regimen therapy agent",
    "role allocation condition behandlung traitement tratamiento tratamento trattamento 治疗 干预",
    "tid",
)
LABEL = _set("name names label id code type category class term description of no number 名称")
STUDY = _set(
    "study studies studyn studyc stud trial trials nct nctid rct paper publication article source",
    "author authors studie étude essai estudio estudo ensayo ensaio studio badanie autor autore",
    "autores auteur auteurs исследование автор 研究 作者 文献 sid",
)
OUTCOME = _set(
    "outcome outcomes endpoint endpoints ae aes adverse toxicity complication event events",
    "endpunkt zielgröße critère desenlace desfecho resultado esito uitkomst исход 结局 指标 不良",
)
STRATUM = _set("sex gender age centre center site country region cohort stratum strata phase")

KNOWN = EVENTS.union(
    *(NONEVENTS, OUTCOMES, NEGATIONS, TIME, TIME_UNITS, SIZE, ANALYSED, ENTERED, DOSE, NUMBER),
    *(NOT_A_COUNT, TREATED, CONTROL, CARE, ARM, LABEL, STUDY, OUTCOME, UNITS, LIKELY_CONTROL),
)

# Treated events and size, then control's, as name keys; and what the sizes are.
CONVENTIONS = (
    ("eventstreated ntreated eventscontrol ncontrol", "n"),
    ("events1 size1 events2 size2", "n"),
    ("events1 total1 events2 total2", "n"),
    ("evente ne eventc nc", "n"),
    ("ai n1i ci n2i", "n"),
    ("a n1 c n2", "n"),
    ("a n1 c n0", "n"),
    ("a nt c nc", "n"),
    ("ai n1 ci n2", "n"),
    ("ai nti ci nci", "n"),
    ("x1i n1i x2i n2i", "n"),
    ("ee ne ec nc", "n"),
    ("et nt ec nc", "n"),
    ("ei ni ec nc", "n"),
    ("rt nt rc nc", "n"),
    ("xt nt xc nc", "n"),
    ("ncasesexp nexp ncasesnexp nnexp", "n"),
    ("ncasesexp ncontrolsexp ncasesnexp ncontrolsnexp", "nonevents"),
    ("ai bi ci di", "nonevents"),
    ("a b c d", "nonevents"),
    ("tpos tneg cpos cneg", "nonevents"),
    ("npost nnegt nposc nnegc", "nonevents"),
    ("tcases tnoncases ccases cnoncases", "nonevents"),
    ("tdeath tnodeath cdeath cnodeath", "nonevents"),
    ("x1i t1i x2i t2i", "time"),
    ("eventstreated timetreated eventscontrol timecontrol", "time"),
    ("evente timee eventc timec", "time"),
)

# Whole names, as name keys, the likeliest first.
AUTHOR_NAMES = ("author", "authors", "firstauthor", "autor", "auteur", "autore", "作者")
LABEL_NAMES = {
    "study": (
        *("study", "studlab", "studyname", "studylabel", "studyorsubgroup", "authoryear", "trial"),
        *("trialname", "studyid", "slab", *AUTHOR_NAMES, "acronym", "studie", "estudio", "étude"),
        *("estudo", "studio", "研究", "name", "label", "citation", "reference", "trialid", "id"),
    ),
    "year": (
        *("year", "studyyear", "publicationyear", "yearofpublication", "pubyear", "yr", "jahr"),
        *("année", "annee", "año", "ano", "anno", "jaar", "год", "年份"),
    ),
    "review": ("review", "reviewid", "reviewname", "metaanalysis"),
    "comparison": ("comparison", "comparisonname"),
    "outcome": (
        *("outcome", "outcomename", "outcomes", "endpoint", "analysis", "analysisname"),
        "adverseevent",
    ),
    "subgroup": (
        *("subgroup", "subgroupname", "subgroups", "stratum", "byvar", "subgruppe", "sousgroupe"),
        *("subgrupo", "sottogruppo", "亚组"),
    ),
}
