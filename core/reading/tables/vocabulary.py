"""What columns are called in English, Japanese, Korean, German and French.

Patterns match headers after `words.fold`: lower case, with no accents, spaces or punctuation.
"""

import re
from dataclasses import replace

from spanlife.core.plant.entries import ENTRY_KINDS
from spanlife.core.reading.tables.header_match import Role, header_forms

_WHEN = "(?:year|yr|date)"
_BUILT = (
    "built|build|construct(?:ed|ion)|install(?:ed|ation)?|erect(?:ed|ion)|commission(?:ed|ing)|complet(?:ed|ion)"
    "|open(?:ed|ing)|laid|placed|placement|manufactured?|energi[sz]ed"
    "|acquired|acquisition|blt|const"
)
_REMOVED = (
    "(?:remov(?:ed|al)|retire(?:d|ment))(?:fromservice)?|demoli(?:shed|tion)|demol?|decommission(?:ed|ing)"
    "|dispos(?:ed|al)|abandon(?:ed|ment)|scrapped|(?:taken)?outofservice|dismantled|withdrawn"
)
_NOT_A_YEAR = (
    "cost|reason|cause|type|method|material|company|contractor|経過|理由|原因|費|業者|경과|사유|원인|비용|grund|kosten"
    "|motif|cout|raison"
)
# Years of these events are accounted for by their names: they are neither a start of service nor its end.
OTHER_EVENTS = (
    "reconstr|rebuil|rehab|repair|renovat|refurb|retrofit|repower|uprate|paint|^(?:re|date|year)?lin(?:ed|ing)|inspect|survey|assess|(?<!start)updat"
    "|(?<!cr)edit|modif|creat|report|licen[cs]|permit|permission|expir|traffic|adt|improve|warrant|mainten|(?<!service)(?<!operation)since|sanier|pruf|umbau"
    "|改築|補修|補強|修繕|更新|点検|調査|塗装|보수|점검|기준"
)
BEFORE_SERVICE = (
    "(?:constr|build|work)[a-z]*(?:start|beg[ia]n|commenc)|(?:start|begin)[a-z]*constr|underconstr|baubeginn|着工|착공"
    "|(?<![cb])order|approv|design|keel|spud"
)
_PART_OF_A_DATE = "^(?!.*(?:year|yr|date)).*(?:month|day$)"
_JAPANESE_WHEN = "(?:年|年度|年次|年月|年月日|日|時期)?(?:西暦|和暦)?"
_KOREAN_WHEN = "(?:년|년도|연도|일|일자|년월|년월일)?"
PLANS = "plan(?!t)|expect|forecast|schedul|due$|propos|予定|計画|예정|prevu|voraussichtl"
_STARTS = (
    "buil|blt|constr|costruz|instal|commis|operat|service|online|start|begin|open|complet|laid|erect|vintage|launch|deliver"
    "|grid|connect|establish|first|^from|^(?:date|year)in$|^cod$|betrieb|bau|bouw|aanleg|bygg|opfor|tilslut|drift|budow|rakenn|puesta|inaugur"
    "|ouvert|pose|建|設|设|投[产运]|開[業通]|준공|개통|постро|ввод"
)
_ENDS = (
    "remov|demol|retir|decom|dispos|abandon|scrap|dismant|withdr|shut|clos(?!est)|ceas|cessat|outof|offline|deact|plugg|discont"
    "|^end|^(?:date|year)out$|(?<!leg)end$|end(?:year|yr|date)|(?:year|yr|date)end|until|stop|stilll?eg|abbr|abriss|ausserbetrieb|ruckbau|sloop|verwijder"
    "|afmeld|nedlag|nedtag|riven|baja|cierre|dismis|fermet|likwid|撤去|廃|废|拆|退役|철거|폐|снос|вывод"
)
PART_OF_ID = re.compile("id$|^id|no$|nr$|num|code|key|ref|unit|block|name|番号|번호")
LONGITUDE = r"lon|lng|long(?:itude|017)?|longitude.+|経度|경도|langengrad"
LATITUDE = r"lat(?:itude|016)?|latitude.+|緯度|위도|breitengrad"
# Each lists its headers from the likeliest down.
NAMES = (
    r"(?:asset|bridge|structure|facility|site|plant|unit)?name|nameof(?:asset|bridge|structure)|(?:橋梁|施設|橋)名称?|名称"
    r"|(?:시설물?|교량)명|명칭|bauwerksname|bezeichnung|nom(?:del?ouvrage)?",
    r"facilitycarried(?:bystructure)?(?:0*7)?",
    r"features?(?:desc|intersected)(?:0*6a?)?",
    r"structure|bridge|ouvrage|bauwerk",
)
PLACES = (
    r"(?:asset|bridge|structure|site)?(?:location|place|address)(?:0*9)?|所在地|住所|場所|소재지|주소|standort|ort|lieu|adresse",
    r"town|city|municipality|市区?町村名?|시군구|gemeinde|commune|ville",
    r"(?:road|street|route|highway|hwy)(?:name)?|路線名|노선명|strasse|nomdelaroute",
    r"county|district",
)
TRAFFIC = (
    r"a?adt(?:0*29)?|(?:annual)?(?:average|avg)?(?:daily)?traffic(?:volume|count)?|vehicles(?:per|a)day|日?交通量|교통량|dtv|tmja|trafic",
)

_FATES = ("standing", "removed", "never-built")
_ENDS_OF_A_TEST = ("failed", "run-out")
_ENTRIES = tuple(ENTRY_KINDS)
_AGES = ("years", "months", "days", "hours", "seconds", "km", "cycles")
_STRESSES = ("MPa", "ksi", "kgf/mm2", "kgf/cm2", "tf/cm2", "kN/cm2", "psi", "GPa", "kPa", "Pa")
_STRAINS = ("microstrain", "mm/m", "%", "strain")
_FORCES = ("kN", "N", "kg", "10 kg", "100 kg", "t", "daN", "kip", "lb")
_LENGTHS = ("m", "mm", "cm", "dm", "ft", "in")
_MULTIPLES = ("ones", "thousands", "millions")
_SHARES = ("%", "share")

ID = Role(
    "id",
    "Asset id",
    r"(?:asset|bridge|structure|site|pipe|facility|equipment|object|unit|serial)?(?:id|no|nr|number|ref|code)"
    r"|structurenumber008|identifier|identifiant|numero|(?:橋梁|施設|管理|整理|資産)?(?:番号|コード|id)"
    r"|(?:관리|시설|시설물|교량)?번호|(?:bauwerks?|anlagen?|objekt)?(?:nummer|nr)|(?:numero|code|id)(?:de?l?)?ouvrage",
    weak="no|nr|number|numero|nummer|lfdnr|objectid|fid|番号|번호|연번|순번",  # often only the row's number
    holds="id",
    several=True,
)
BUILT = Role(
    "built",
    "Year built",
    rf"{_WHEN}?(?:of)?(?:{_BUILT})(?:in|on)?{_WHEN}?|(?:placed)?inservice{_WHEN}|placedinservice|originalconstruction|{_WHEN}inservice|yearbuilt027|vintage(?:year)?"
    rf"|(?:架設|建設|竣工|完成|設置|施工|布設|敷設|供用開始|供用|建築|築造|取得){_JAPANESE_WHEN}"
    rf"|(?:준공|건설|설치|가설|완공|매설|시공|취득){_KOREAN_WHEN}"
    r"|bau(?:jahr|datum)|(?:errichtung|herstellung|fertigstellung)(?:sjahr|sdatum)?|inbetriebnahme(?:jahr|datum)?"
    r"|einbau(?:jahr|datum)|verlegejahr|erbaut|jahrdererrichtung"
    r"|(?:annee|date)?(?:de|d)?(?:construction|miseenservice|pose|installation|achevement)|construite?(?:en)?",
    rf"{_WHEN}.*(?:built|construct|install)|(?:built|construct|install).*{_WHEN}|(?:架設|建設|竣工|完成|設置|施工|布設)年"
    r"|(?:준공|건설|설치)(?:년|연|일)|baujahr|anneedeconstruction",
    rf"{OTHER_EVENTS}|{BEFORE_SERVICE}|{_NOT_A_YEAR}|{_PART_OF_A_DATE}|{_ENDS}|{PLANS}",
    hint=_STARTS,
    holds="years",
)
REMOVED = Role(
    "removed",
    "Year removed",
    rf"{_WHEN}?(?:of)?(?:{_REMOVED})(?:in|on)?{_WHEN}?|endof(?:life|service){_WHEN}?"
    rf"|(?:撤去|廃止|除却|解体|取壊し?|取り壊し|廃棄|供用終了){_JAPANESE_WHEN}"
    rf"|(?:철거|폐기|폐지|멸실|해체){_KOREAN_WHEN}"
    r"|(?:jahr)?(?:abbruch|abriss|ruckbau|rueckbau|ausbau|abgangs?|stilllegungs?|ausserbetriebnahme)(?:jahr|datum)?"
    r"|abgerissen|abgebrochen|jahrdes(?:abbruchs|abrisses|ruckbaus)"
    r"|(?:annee|date)?(?:de|du|d)?(?:demolition|depose|retrait|misehorsservice|findeservice|abandon|reforme"
    r"|deconstruction)|demolie?(?:en)?",
    rf"{_WHEN}.*(?:remov|demoli|retire)|(?:remov|demoli|retire).*{_WHEN}|(?:撤去|廃止|除却|解体)年|(?:철거|폐기)(?:년|연|일)"
    r"|abbruchjahr|abrissjahr|anneededemolition",
    rf"{PLANS}|estimat|designlife|{_NOT_A_YEAR}|{_PART_OF_A_DATE}",
    rf"{_WHEN}?(?:of)?(?:replace(?:d|ment)|fail(?:ed|ure)|clos(?:ed|ure))(?:in|on)?{_WHEN}?"
    rf"|(?:架替え?|架け替え){_JAPANESE_WHEN}|교체{_KOREAN_WHEN}|(?:annee|date)?(?:de|du)?remplacement",
    hint=_ENDS,
    holds="years",
    several=True,
    meanings=_FATES,
)
REMOVED_BY = Role("removed_by", "Removed at the latest in", "removedatlatest")
LISTED_AS = Role("listed_as", "Listed as standing or removed", "")
OBSERVED_FROM = Role("observed_from", "First year watched", "watchedfrom")
OBSERVED_TO = Role("observed_to", "Last year watched", "watchedto")
STATUS = Role(
    "status",
    "Status",
    r"(?:asset|bridge|structure|service|operation|operational|current|lifecycle)?status|状態|状況|現況|供用状況|存廃"
    r"|상태|현황|운영상태|사용여부|betriebsstatus|statut|etat",
    "status|statut|estado|stato",
    _WHEN,
    meanings=_FATES,
)
REASON = Role(
    "reason",
    "Reason for removal",
    r"(?:(?:removal|demolition|demolish|retirement|replacement|failure)?(?:reasons?|causes?)(?:code)?"
    r"|(?:reason|cause)(?:for|of)\w+|failuremode|grundde[rs]\w+|(?:撤去|廃止|架替え?|除却|更新)?(?:理由|原因|事由)|(?:철거|폐기)?(?:사유|원인)"
    r"|(?:abbruch|abriss|abgangs)?(?:grund|ursache)|(?:motif|raison|cause)(?:de\w+)?)\d*",
    several=True,
)
COST = Role(
    "cost",
    "Replacement cost",
    r"(?:replacement|renewal)?(?:cost|value)|更新費用?|費用|事業費|再調達価[額格]|교체비용?|비용|공사비"
    r"|(?:ersatz|wiederbeschaffungs)?(?:kosten|wert)|cout(?:deremplacement)?",
    holds="numbers",
)

AGE = Role(
    "age",
    "Age",
    r"age(?:at)?(?:begin|beginning|start)?(?:of)?(?:interval)?|年齢|経過年数?|橋齢|나이|연령|경과[년연]수|alter",
    holds="numbers",
)
REMAINING = Role(
    "remaining",
    "Number remaining",
    r"(?:number|no)?(?:of)?(?:remaining|standing|surviving|survivors|existing|inservice)(?:number|count|bridges|assets)?"
    r"|(?:現存|残存)(?:橋梁?)?数?|(?:잔존|현존)(?:교량)?수?|bestand|restants?|enservice",
    holds="numbers",
)
DEMOLISHED = Role(
    "demolished",
    "Number demolished",
    r"(?:number|no)?(?:of)?(?:demolish(?:ed)?|demolitions|removed|removals|retired|failures)"
    r"(?:number|count|bridges|assets)?|(?:撤去|除却)(?:橋梁?)?数?|철거(?:교량)?수?|abgange?|abgerissen|abgebrochen|demolis",
    holds="numbers",
)

TIME = Role(
    "time",
    "Age at removal or last seen",
    r"time|survival(?:time)?|life|lifetime|servicelife|duration|(?:exit|final)?age|ageat(?:removal|failure|exit)|timetofailure|hours|years"
    r"|distance|寿命|時間|年齢|経過年数|供用年数|수명|시간|lebensdauer|zeit|alter|duree(?:devie)?|temps",
    weak="(?:stop|exit|end)(?:age|time)?|t1|tstop",
    holds="numbers",
    units=_AGES,
)
LOWER = Role(
    "lower",
    "Last age seen standing",
    r"(?:lower|left|low|min)(?:age|time|bound|limit)?|(?:age|time)?(?:from|lower|min)|lastinspect\w*",
    holds="numbers",
    units=_AGES,
)
UPPER = Role(
    "upper",
    "First age seen removed",
    r"(?:upper|right|high|max)(?:age|time|bound|limit)?|(?:age|time)?(?:to|upper|max)",
    holds="numbers",
)
EVENT = Role(
    "event",
    "Removed (1) or standing (0)",
    r"event|failed|failure|removed|demolished|status|observed|dead|故障|撤去|事象|고장|철거|ereignis|ausfall|evenement"
    r"|defaillance",
    meanings=_FATES,
)
CENSORED = Role(
    "censored",
    "Standing (1) or removed (0)",
    r"censor(?:ed|ing)?(?:indicator)?|suspended|打ち?切り|zensiert|censure",
    meanings=_FATES,
)
ENTRY = Role(
    "entry",
    "Age when first watched",
    r"ent(?:ry|er)(?:age|time)?|ageatentry|start(?:age|time)?|t0|tstart|eintritt(?:salter)?",
    "trunc|ageat.*(?:start|begin)|観測開始|관측시작|beobachtungsbeginn|entree",
    holds="numbers",
)
COUNT = Role(
    "count",
    "Number of assets",
    r"count|n|quantity|qty|freq(?:uency)?|(?:number|no)of(?:units|assets|bridges|items)|numberinstate"
    r"|occurrences|(?:number|no)of(?:vehicles|trucks)|頻度|度数|回数|빈도|haufigkeit|(?:件|個|台|橋梁?|本)数|数量|개수|수량|대수|교량수|anzahl|stuckzahl|nombre|effectif",
    holds="numbers",
)

ACCOUNT = Role(
    "account",
    "Account",
    r"(?:plant)?(?:account|acct)(?:no|number|name|code)?|勘定(?:科目)?|科目|계정(?:과목)?|konto|compte",
    "account|acct",
    "accounting",
    r"(?:asset|depreciation|plant)?(?:class|group|category)|資産(?:区分|分類|種類)|자산(?:분류|구분)"
    r"|anlagen(?:klasse|gruppe)|categorie",
)
VINTAGE = Role(
    "vintage", "Vintage", rf"vintage(?:year)?|zugangsjahr|anschaffungsjahr|millesime|{BUILT.exact}", holds="years"
)
YEAR = Role(
    "year",
    "Year of the transaction",
    rf"(?:transaction|activity|experience|fiscal|accounting|posting)?{_WHEN}|(?:取引|会計)?年度?|(?:거래|회계)?[연년]도"
    r"|(?:buchungs|geschafts)?jahr|annee|exercice",
    holds="years",
)
TRANSACTION = Role(
    "transaction",
    "Kind of transaction",
    r"(?:transaction|activity|entry)(?:type|kind|code)?|type|kind|取引(?:区分|種別)?|区分|거래(?:유형|구분)?|구분"
    r"|vorgang|bewegungsart|buchungsart|operation|mouvement",
    meanings=_ENTRIES,
)
AMOUNT = Role(
    "amount",
    "Amount",
    r"(?:transaction)?amount|(?:surviving)?(?:original|book|acquisition|historical)?cost|(?:surviving|plant)?balance"
    r"|(?:surviving|gross)(?:plant|investment)|plantinservice|investment|value|dollars|金額|取得(?:価額|原価|価格)|残高"
    r"|금액|취득(?:원가|가액)|잔액|betrag|anschaffungs(?:kosten|wert)|ahk|montant|solde|valeurbrute|coutdorigine",
    "originalcost",
    weak="units|quantity",
    holds="numbers",
    several=True,
    units=_MULTIPLES,
    meanings=_ENTRIES,
)
EXPOSURES = Role(
    "exposures",
    "Exposures",
    r"exposures?|exposed|atrisk|期首残高|기초잔액|노출액?|(?:anfangs)?bestand|expositions?",
    "^exposure|exposed",
    weak="survivors",
    holds="numbers",
)
RETIREMENTS = Role(
    "retirements",
    "Retirements",
    r"retirements?|retired|除却[額高]|폐기액|abgange?|retraits?",
    "^retirements|(?:dollars|units)retired",
    "ratio|rate",
    holds="numbers",
)
SURVIVING = Role(
    "percent_surviving",
    "Percent surviving",
    r"(?:percent|pct)?surv(?:iving|ival|ivors?)?(?:percent|pct)?|残存率|잔존[율률]|생존[율률]|uberlebensrate|(?:tauxde)?survie",
    "^(?:percent|pct)surv",
    "^survivors$",
    several=True,
)
CURVE = Role("curve", "Curve name", r"curve(?:name|type)?|曲線|곡선|kurve|courbe", "curve|dispersion")
GRADE = Role(
    "grade",
    "Condition grade",
    r"(?:overall|current|bridge)?(?:condition|inspection|health)?(?:grade|rating|condition|index|score|bci|pci)"
    r"|condition(?:state|class)|inspectionresult|点検結果|(?:최종)?(?:안전)?점검결과"
    r"|判定区分|健全(?:度|性)(?:区分|の診断)?|(?:안전|상태)?등급|zustands?(?:note|klasse)?|etat",
    "condition|判定|健全|등급|zustand|bci",
    "load|weather|date|year|年度|年月",
    several=True,
)
INSPECTED = Role(
    "inspected",
    "Inspected in",
    rf"{_WHEN}?(?:of)?(?:last)?(?:inspect(?:ed|ion)|survey(?:ed)?|assess(?:ed|ment))(?:in|on)?{_WHEN}?"
    r"|(?:点検|診断)(?:実施)?(?:年度?|年月日?|日)|(?:최종)?(?:안전)?(?:점검|진단)(?:일자?|[연년]도)|pruf(?:jahr|datum)",
    "inspect|点検|점검",
    "next|freq|次回|차기|予定",
    weak="year|date|年度",
    holds="years",
    several=True,
    units=("date", "age"),
)
AVERAGE_LIFE = Role(
    "average_life", "Average life", r"(?:average|avg)?(?:service)?life(?:average|avg)?|asl", holds="numbers"
)
NET_SALVAGE = Role(
    "net_salvage",
    "Net salvage",
    r"(?:future)?(?:net)?salvage(?:rate|ratio)?|ns",
    "salvage|restwert|残存価|잔존가",
    "gross",
    units=_SHARES,
)
GROSS_SALVAGE = Role("gross_salvage", "Gross salvage", "", "grosssalvage", units=_SHARES)
REMOVAL_COST = Role("removal_cost", "Cost of removal", "cor", "costofremoval|removalcost", units=_SHARES)
BOOK_RESERVE = Role(
    "book_reserve",
    "Book reserve",
    r"(?:book)?(?:depreciation)?reserve|accumulateddepreciation",
    "reserve|accum.*dep|kumul.*abschr|償却累計|상각누계|amortissementscumul",
    "theor|calc",
    units=_MULTIPLES,
)
FINAL_YEAR = Role(
    "final_year",
    "Final year",
    r"(?:final|probable|terminal)(?:retirement)?(?:year|date)|lifespan(?:year|date)|endjahr|最終年度?",
    weak="retirement(?:year|date)",
)
PERCENT_AGE = Role(
    "percent_age",
    "Age in percent of average life",
    r"(?:age)?(?:as|in)?(?:percent|pct)?(?:of)?(?:averagelife|age)",
)

_MOST = (
    "(?:max(?:imum)?|upper)(?:nominal|applied)?stress|(?:stress|sigma|σ|^s)max|^(?:σ|sigma)o(?![a-z]{4})"
    "|最大応力|최대응력|oberspannung|contraintemaximale"
)
_LEAST = (
    "(?:min(?:imum)?|lower)(?:nominal|applied)?stress|(?:stress|sigma|σ|^s)min"
    "|最小応力|최소응력|unterspannung|contrainteminimale"
)
_LEAST_OVER_MOST = "min(?:imum)?(?:stress)?(?:s|σ|sigma)?max"
MAXIMUM = Role("maximum", "Maximum stress", "max(?:imum)?", _MOST, _LEAST_OVER_MOST, holds="numbers", units=_STRESSES)
MINIMUM = Role("minimum", "Minimum stress", "min(?:imum)?", _LEAST, _LEAST_OVER_MOST, holds="numbers")
RATIO = Role(
    "ratio",
    "Stress ratio R",
    "r|(?:stress|load|r)ratior?|rvalue1?|応力比r?|응력비r?|spannungsverhaltnisr?|rapportdecharge",
    _LEAST_OVER_MOST,
    holds="numbers",
)
STRESS = Role(
    "stress",
    "Stress",
    r"(?:(?:nominal)?(?:stress|sigma|σ|δσ)(?:range|amplitude|level|r|a)?|δ?s[ra]?|range|amplitude|応力(?:範囲|振幅|度)?"
    r"|응력(?:범위|진폭)?|spannung(?:sschwingbreite|samplitude)?|schwingbreite|(?:etenduede|amplitudede)?contraintes?)"
    r"(?:δ?[σs][ra]?)?",
    "stress|応力|응력|spannung|contrainte|δσ|deltas",
    f"ratio|mean|^(?:s|σ|sigma)m(?:mpa|ksi|nmm2)?$|yield|ultimate|kn$|比|平均|평균|mittel|moyenne|{_LEAST}|{_MOST}",
    holds="numbers",
    units=_STRESSES,
)
CYCLES = Role(
    "cycles",
    "Cycles",
    r"nf?(?:x?(?:10|1e)\d)?|(?:fatigue)?life|(?:numberof)?cycles(?:tofailure)?|寿命|수명",
    "cycles|zyklen|サイクル|사이클|繰り?返し?回?数|破断回数|疲労寿命|반복횟?수|피로수명|lastspiel|schwingspiel|lastwechsel",
    weak=r"l(?:og|g)(?:10)?(?:of)?(?:nf?|cycles|life)",
    holds="numbers",
    units=(*_MULTIPLES, "log10"),
)
RUNOUT = Role(
    "runout",
    "Run-out (1) or failed (0)",
    rf"runouts?|ro|未破断|미파단|durchlaufer|nonrompue?|{CENSORED.exact}",
    meanings=_ENDS_OF_A_TEST,
)
FAILED = Role(
    "failed",
    "Failed (1) or run-out (0)",
    rf"{EVENT.exact}|result(?:at)?|outcome|fractured?|broken|破断|結果|파단(?:여부)?|결과|bruch|ergebnis|rupture",
    meanings=_ENDS_OF_A_TEST,
)
STRAIN = Role(
    "strain",
    "Strain",
    r"(?:micro)?strain|με|ひずみ|歪み?|변형[률율]|dehnung|deformation",
    "strain|με|ひずみ|변형|dehnung",
    holds="numbers",
    several=True,
    units=_STRAINS,
)
CLOCK = Role(
    "time",
    "Time",
    r"t|time|timestamp|elapsed(?:time)?|seconds|datetime|xvalue|時[間刻]|日時|시간|zeit|temps",
    "^time|time(?:stamp)?$|^zeit|uhrzeit",
    units=("s", "ms", "µs", "ns", "min", "h", "days"),
)
LANE = Role("lane", "Lane", "lane(?:no|number|id)?|車線|차로|fahrstreifen|spur|voie")
DIRECTION = Role("direction", "Direction", "dir(?:ection)?|方向|방향|(?:fahrt)?richtung|sens")
POSITION = Role(
    "position",
    "Position",
    r"x|position|distance|station|位置|距離|위치|거리|ort|abscisse",
    holds="numbers",
    units=_LENGTHS,
)
ORDINATE = Role(
    "ordinate",
    "Effect of a unit load",
    r"y|ordinate|moment|influence|effect|value|stress|shear|影響値|縦距|영향값|einfluss|ordonnee",
    "^moment|^ordinate|^influence",
    holds="numbers",
    units=(*_LENGTHS, "MPa/kN", "ksi/kip"),
)
AXLE_LOADS = Role(
    "axles",
    "Axle loads",
    r"axles?(?:loads?|weights?)|axle|軸重|축중|achslast(?:en)?|charges?(?:al|par)?essieux?",
    several=True,
    units=_FORCES,
)
SPACINGS = Role(
    "spacings",
    "Axle spacings",
    r"(?:axle)?(?:spacings?|gaps?)|軸距|축간거리|achsabstande?|entraxes?",
    several=True,
    units=_LENGTHS,
)
GROSS = Role(
    "gross",
    "Gross weight",
    r"gvw|gross(?:vehicle)?(?:weight)?|weight|総重量|총중량|gesamtgewicht|poids(?:total)?",
    holds="numbers",
    units=_FORCES,
)
VEHICLES = replace(
    COUNT,
    label="Number of vehicles",
    exact=rf"{COUNT.exact}|(?:vehicles|trucks|lorries)(?:(?:per|a)\w+)?|share|proportion|percent(?:age)?",
)
TREATMENT = Role("treatment", "Treatment", "action|intervention|works?(?:type)?|massnahme|traitement|工法|対策|공법")
_A_GRADE, _PLAIN_GRADES = "(?:grade|condition|state)?", ("good", "fair", "poor")
FROM_GRADE = Role("from", "Grade before", f"{_A_GRADE}(?:from|before){_A_GRADE}|von|avant", meanings=_PLAIN_GRADES)
TO_GRADE = Role("to", "Grade after", f"{_A_GRADE}(?:to|after){_A_GRADE}|nach|apres", meanings=_PLAIN_GRADES)
UNIT_COST = Role("unit_cost", "Unit cost", "単価|단가", "cost|price|kosten|cout", holds="numbers", units=_MULTIPLES)
# These are found by their content, or named by the user.
GAUGE = Role("gauge", "Gauge, of stress or strain", "", several=True, units=_STRESSES + _STRAINS)
CLASS = Role("class", "Range, or its lower bound", "", units=_STRESSES + _STRAINS)
CLASS_UPPER = Role("class_upper", "Upper bound of the range", "")
CLASS_COUNT = Role("counts", "Cycles counted", "", several=True, units=_MULTIPLES)
GAUGE_NAME = Role("gauge_name", "Name of the gauge", "")
# These only label an asset in a list. Their columns stay free for any other use.
NAME = Role("name", "Name", "", several=True)
PLACE = Role("place", "Place", "", several=True)
LABELS = (NAME.name, PLACE.name)

ALL_ROLES = [role for role in list(globals().values()) if isinstance(role, Role)]
CODED_ROLES = [GRADE, *(role for role in ALL_ROLES if role.meanings and role is not AMOUNT)]


def role_label(name: str) -> str:
    """For prose. Two roles go by "time", and each has its own label."""
    return "time" if name == "time" else next((role.label for role in ALL_ROLES if role.name == name), name)


def role_names(cells: list[str]) -> int:
    """How many of these cells are the name of a column that some analysis knows."""
    names = (header_forms(cell) for cell in set(cells) if len(cell) < 80 and any(map(str.isalpha, cell)))
    vague = (VEHICLES, GAUGE, CLASS, CLASS_COUNT, NAME, PLACE, TREATMENT, FROM_GRADE, TO_GRADE, UNIT_COST)
    known = [role for role in ALL_ROLES if role not in vague]
    return sum(any(role.match_forms(*name) for role in known) for name in names)
