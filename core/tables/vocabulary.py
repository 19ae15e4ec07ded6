"""What columns are called in English, Japanese, Korean, German and French.

Patterns match headers after `words.fold`: lower case, with no accents, spaces or punctuation.
"""

import re
from dataclasses import dataclass

from spanlife.core.tables.words import fold, narrow

_BRACKETED = re.compile(r"[(\[【<{][^)\]】>}]*[)\]】>}]")
UNITS = (
    r"years?|yrs?|jahre?n?|ans|annees|年|년|yyyy|months?|days?|hours?|hrs?|h|s|secs?|seconds?|ms|km|m|m2|mm|cm|ft"
    r"|mpa|nmm2|ksi|psi|kgfmm2|kgmm2|kn|kg|t|tonnes?|kips?|lbs?|usd|eur|cad|gbp|jpy|krw|円|千円|원|pct|percent|units?"
)


@dataclass(frozen=True)
class Role:
    """The part that a column plays: `exact` names it, `loose` may be part of its name, and `veto` rules it out."""

    name: str
    label: str
    exact: str
    loose: str = ""
    veto: str = ""

    def match(self, header: str) -> int:
        """3 for the role's own name, 2 for another exact name, 1 for a loose one, 0 for none."""
        return self._match(*_forms(header))

    def _match(self, whole: str, bare: str) -> int:
        if not whole or (self.veto and re.search(self.veto, whole)):
            return 0
        if bare == fold(self.name):
            return 3
        if any(re.fullmatch(f"(?:{self.exact})(?:in)?(?:{UNITS})?", form) for form in (whole, bare)):
            return 2
        return int(bool(self.loose and re.search(self.loose, whole)))


def _forms(header: str) -> tuple[str, str]:
    header = header[:200]
    return fold(header), fold(_BRACKETED.sub("", narrow(header)))


_WHEN = "(?:year|yr|date)"
_BUILT = (
    "built|build|construct(?:ed|ion)|install(?:ed|ation)?|erect(?:ed|ion)|commission(?:ed|ing)|complet(?:ed|ion)"
    "|open(?:ed|ing)|laid|placed|placement|manufactured?"
)
_REMOVED = (
    "remov(?:ed|al)|demoli(?:shed|tion)|retire(?:d|ment)|decommission(?:ed|ing)|replace(?:d|ment)|dispos(?:ed|al)"
    "|abandon(?:ed|ment)|scrapped|fail(?:ed|ure)|outofservice"
)
_NOT_A_YEAR = (
    "cost|reason|cause|type|method|material|company|contractor|経過|理由|原因|費|業者|경과|사유|원인|비용|grund|kosten"
    "|motif|cout|raison"
)
_JAPANESE_WHEN = "(?:年|年度|年次|年月|年月日|日|時期)?(?:西暦|和暦)?"
_KOREAN_WHEN = "(?:년|년도|연도|일|일자|년월|년월일)?"

ID = Role(
    "id",
    "Asset id",
    r"(?:asset|bridge|structure|site|pipe|facility|equipment|object|unit|serial)?(?:id|no|nr|number|ref|code)"
    r"|structurenumber008|identifier|identifiant|numero|(?:橋梁|施設|管理|整理|資産)?(?:番号|コード|id)"
    r"|(?:관리|시설|시설물|교량)?번호|(?:bauwerks?|anlagen?|objekt)?(?:nummer|nr)|(?:numero|code|id)(?:de?l?)?ouvrage",
)
BUILT = Role(
    "built",
    "Year built",
    rf"{_WHEN}?(?:of)?(?:{_BUILT})(?:in|on)?{_WHEN}?|inservice{_WHEN}|{_WHEN}inservice|yearbuilt027|vintage(?:year)?"
    rf"|(?:架設|建設|竣工|完成|設置|施工|布設|敷設|供用開始|供用|建築|築造|取得){_JAPANESE_WHEN}"
    rf"|(?:준공|건설|설치|가설|완공|매설|시공|취득){_KOREAN_WHEN}"
    r"|bau(?:jahr|datum)|(?:errichtung|herstellung|fertigstellung)(?:sjahr|sdatum)?|inbetriebnahme(?:jahr|datum)?"
    r"|einbau(?:jahr|datum)|verlegejahr|erbaut|jahrdererrichtung"
    r"|(?:annee|date)?(?:de|d)?(?:construction|miseenservice|pose|installation|achevement)|construite?(?:en)?",
    rf"{_WHEN}.*(?:built|construct|install)|(?:built|construct|install).*{_WHEN}|(?:架設|建設|竣工|完成|設置|施工|布設)年"
    r"|(?:준공|건설|설치)(?:년|연|일)|baujahr|anneedeconstruction",
    rf"reconstr|rebuil|rehab|since|改築|補修|更新|{_NOT_A_YEAR}",
)
REMOVED = Role(
    "removed",
    "Year removed",
    rf"{_WHEN}?(?:of)?(?:{_REMOVED})(?:in|on)?{_WHEN}?|endof(?:life|service){_WHEN}?"
    rf"|(?:撤去|廃止|除却|解体|取壊し?|取り壊し|廃棄|架替え?|架け替え){_JAPANESE_WHEN}"
    rf"|(?:철거|폐기|폐지|멸실|해체|교체){_KOREAN_WHEN}"
    r"|(?:abbruch|abriss|ruckbau|rueckbau|ausbau|abgangs?|stilllegungs?|ausserbetriebnahme)(?:jahr|datum)?"
    r"|abgerissen|abgebrochen|jahrdes(?:abbruchs|abrisses|ruckbaus)"
    r"|(?:annee|date)?(?:de|du|d)?(?:demolition|depose|retrait|misehorsservice|remplacement|deconstruction)|demolie?(?:en)?",
    rf"{_WHEN}.*(?:remov|demoli|retire)|(?:remov|demoli|retire).*{_WHEN}|(?:撤去|廃止|除却|解体)年|(?:철거|폐기)(?:년|연|일)"
    r"|abbruchjahr|abrissjahr|anneededemolition",
    rf"plan|expect|estimat|forecast|schedul|due|予定|計画|예정|prevu|{_NOT_A_YEAR}",
)
REMOVED_BY = Role("removed_by", "Removed at the latest in", "removedatlatest")
OBSERVED_FROM = Role("observed_from", "First year watched", "watchedfrom")
OBSERVED_TO = Role("observed_to", "Last year watched", "watchedto")
STATUS = Role(
    "status",
    "Status",
    r"(?:asset|bridge|structure|service|operation|operational|current|lifecycle)?status|状態|状況|現況|供用状況|存廃"
    r"|상태|현황|운영상태|사용여부|betriebsstatus|statut|etat",
)
REASON = Role(
    "reason",
    "Reason for removal",
    r"(?:(?:removal|demolition|demolish|retirement|replacement|failure)?(?:reasons?|causes?)"
    r"|(?:reason|cause)(?:for|of)\w+|failuremode|(?:撤去|廃止|架替え?|除却)?(?:理由|原因|事由)|(?:철거|폐기)?(?:사유|원인)"
    r"|(?:abbruch|abriss|abgangs)?(?:grund|ursache)|(?:motif|raison|cause)(?:de\w+)?)\d*",
)
COST = Role(
    "cost",
    "Replacement cost",
    r"(?:replacement|renewal)?(?:cost|value)|更新費用?|費用|事業費|再調達価[額格]|교체비용?|비용|공사비"
    r"|(?:ersatz|wiederbeschaffungs)?(?:kosten|wert)|cout(?:deremplacement)?",
)

AGE = Role(
    "age",
    "Age",
    r"age(?:at)?(?:begin|beginning|start)?(?:of)?(?:interval)?|年齢|経過年数?|橋齢|나이|연령|경과[년연]수|alter",
)
REMAINING = Role(
    "remaining",
    "Number remaining",
    r"(?:number|no)?(?:remaining|standing|surviving|survivors)(?:number|count)?|現存数?|残存数?|잔존수?|bestand|restants?",
)
DEMOLISHED = Role(
    "demolished",
    "Number demolished",
    r"(?:number|no)?(?:demolish(?:ed)?|demolitions|removed|removals|retired)(?:number|count)?|(?:撤去|除却)数?|철거수?"
    r"|abgange|abgerissen|abgebrochen|demolis",
)

TIME = Role(
    "time",
    "Age at removal or last seen",
    r"time|life|lifetime|servicelife|duration|(?:exit|final)?age|ageat(?:removal|failure|exit)|timetofailure|hours|years"
    r"|distance|寿命|時間|年齢|経過年数|供用年数|수명|시간|lebensdauer|zeit|alter|duree(?:devie)?|temps",
)
EVENT = Role(
    "event",
    "Removed (1) or standing (0)",
    r"event|failed|failure|removed|demolished|status|observed|故障|撤去|事象|고장|철거|ereignis|ausfall|evenement|defaillance",
)
CENSORED = Role(
    "censored", "Standing (1) or removed (0)", r"censor(?:ed|ing)?(?:indicator)?|suspended|打ち?切り|zensiert|censure"
)
ENTRY = Role(
    "entry",
    "Age when first watched",
    r"entry(?:age|time)?|ageatentry|start(?:age|time)?|(?:left)?truncation|観測開始(?:年齢)?|관측시작|eintritt(?:salter)?|entree",
)
COUNT = Role(
    "count", "Number of assets", r"count|n|quantity|qty|frequency|件数|個数|数量|개수|수량|anzahl|nombre|effectif"
)

ACCOUNT = Role(
    "account",
    "Account",
    r"(?:plant)?(?:account|acct)(?:no|number|name|code)?|勘定(?:科目)?|科目|계정(?:과목)?|konto|anlagenklasse|compte",
)
VINTAGE = Role("vintage", "Vintage", rf"vintage(?:year)?|zugangsjahr|anschaffungsjahr|millesime|{BUILT.exact}")
YEAR = Role(
    "year",
    "Year of the transaction",
    rf"(?:transaction|activity|experience|fiscal|accounting|posting)?{_WHEN}|(?:取引|会計)?年度?|(?:거래|회계)?[연년]도"
    r"|(?:buchungs|geschafts)?jahr|annee|exercice",
)
TRANSACTION = Role(
    "transaction",
    "Kind of transaction",
    r"(?:transaction|activity|entry)(?:type|kind|code)?|type|kind|取引(?:区分|種別)?|区分|거래(?:유형|구분)?|구분"
    r"|vorgang|bewegungsart|buchungsart|operation|mouvement",
)
AMOUNT = Role(
    "amount",
    "Amount",
    r"amount|(?:surviving)?(?:original)?cost|(?:surviving|plant)?balance|value|dollars|units|quantity|金額|取得価額|残高"
    r"|금액|취득원가|잔액|betrag|anschaffungskosten|montant|solde",
)
EXPOSURES = Role(
    "exposures",
    "Exposures",
    r"exposures?|exposed|atrisk|期首残高|기초잔액|노출액?|anfangsbestand|expositions?",
    "^exposure",
)
RETIREMENTS = Role(
    "retirements",
    "Retirements",
    r"retirements?|retired|除却[額高]|폐기액|abgange?|retraits?",
    "^retirements",
    "ratio|rate",
)
SURVIVING = Role(
    "percent_surviving",
    "Percent surviving",
    r"(?:percent|pct)?surv(?:iving|ival|ivors?)?(?:percent|pct)?|残存率|잔존[율률]|생존[율률]|uberlebensrate|(?:tauxde)?survie",
    "^(?:percent|pct)surv",
)
CURVE = Role("curve", "Curve name", r"curve(?:name|type)?|曲線|곡선|kurve|courbe")
PERCENT_AGE = Role(
    "percent_age",
    "Age in percent of average life",
    r"(?:age)?(?:as|in)?(?:percent|pct)?(?:of)?(?:averagelife|age)",
)

STRESS = Role(
    "stress",
    "Stress",
    r"(?:nominal)?(?:stress|sigma|σ|δσ)(?:range|amplitude|level|r|a)?|δ?s[ra]?|range|amplitude|応力(?:範囲|振幅|度)?"
    r"|응력(?:범위|진폭)?|spannung(?:sschwingbreite|samplitude)?|schwingbreite|(?:etenduede|amplitudede)?contraintes?",
    "stress|応力|응력|spannung|contrainte",
    "ratio|mean|minimum|stressmin|minstress|比",
)
CYCLES = Role(
    "cycles",
    "Cycles",
    r"nf?|life|(?:破断)?繰り?返し?回?数|寿命|반복횟?수|수명|lastspiel(?:e|zahl)|schwingspiel(?:e|zahl)|lastwechsel",
    "cycles|zyklen|サイクル|사이클",
)
RUNOUT = Role(
    "runout", "Run-out (1) or failed (0)", rf"runouts?|ro|未破断|미파단|durchlaufer|nonrompue?|{CENSORED.exact}"
)
FAILED = Role(
    "failed",
    "Failed (1) or run-out (0)",
    rf"{EVENT.exact}|result|outcome|fractured?|broken|破断|結果|파단|bruch|rupture",
)
STRAIN = Role(
    "strain", "Strain", r"(?:micro)?strain|με|ひずみ|歪み?|변형[률율]|dehnung|deformation", "strain|ひずみ|변형|dehnung"
)
CLOCK = Role("time", "Time", r"t|time|timestamp|elapsed(?:time)?|seconds|時[間刻]|시간|zeit|temps")
POSITION = Role("position", "Position (m)", r"x|position|distance|station|位置|距離|위치|거리|ort|abscisse")
ORDINATE = Role(
    "ordinate",
    "Effect of a unit load",
    r"y|ordinate|moment|influence|effect|value|stress|shear|影響値|縦距|영향값|einfluss|ordonnee",
    "^moment|^ordinate|^influence",
)
AXLE_LOADS = Role(
    "axles", "Axle loads", r"axles?(?:loads?|weights?)|axle|軸重|축중|achslast(?:en)?|charges?(?:al|par)?essieux?"
)
SPACINGS = Role("spacings", "Axle spacings", r"(?:axle)?(?:spacings?|gaps?)|軸距|축간거리|achsabstande?|entraxes?")
GROSS = Role(
    "gross", "Gross weight", r"gvw|gross(?:vehicle)?(?:weight)?|weight|総重量|총중량|gesamtgewicht|poids(?:total)?"
)

ALL_ROLES = [role for role in list(globals().values()) if isinstance(role, Role)]


def role_names(cells: list[str]) -> int:
    """How many of these cells are the name of a column that some analysis knows."""
    names = (_forms(cell) for cell in set(cells) if len(cell) < 80 and any(map(str.isalpha, cell)))
    return sum(any(role._match(*name) for role in ALL_ROLES) for name in names)
