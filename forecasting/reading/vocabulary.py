"""Words that tables use about themselves, in the languages that statistics are commonly published in.

They are evidence, never the only evidence: no column is dropped for its title if that would merge two series.
"""

import functools
import re
import unicodedata
from collections.abc import Callable, Sequence

import numpy as np

from forecasting.series import Flags

LETTERS = r"[^\W\d_](?:[^\W\d_]|[\u0900-\u0dff\u0e31-\u0ecd\u1000-\u109f\u1780-\u17d3](?<!\d))*"
"""A run of letters, with the vowel signs of Indic and South-East Asian scripts, which are not letters to `re`."""
_DIGITS = str.maketrans("", "", "0123456789")


@functools.lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """In lower case, without accents or doubled spaces."""
    if not text.isascii():
        plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
        text = unicodedata.normalize("NFC", plain).replace("ı", "i")
    return " ".join(text.casefold().split())


def _set(terms: str) -> frozenset[str]:
    return frozenset(folded(terms).split())


def pattern(whole: str, anywhere: str = "") -> re.Pattern[str]:
    """Matches the first alternatives as whole words, and the second within words too."""
    within = "".join(f"|{part}" for part in anywhere.split())
    return re.compile(rf"(?<![^\W_])(?:{'|'.join(whole.split())})(?![^\W_]){within}")


YEAR = _set(
    "year years yr yılı yıllar tahun thn año ano anio anno année an jahr jaar år vuosi rok év yıl год года г рік "
    "έτος năm godina yy yyyy thun 年別 西暦 พศ leto aasta gads metai anul any ár 年 年份 年度 년 연도 ปี سنة السنة"
)
MONTH = _set(
    "month months mon mth mm m bulan bln mes mese mois monat maand måned månad kuukausi miesiąc měsíc mesiac mesec "
    "mjesec hónap ay месяц місяць μήνας tháng thg luna kuu 月 月份 월 เดือน شهر الشهر"
)
QUARTER = _set(
    "quarter quarters qtr qrt qr q triwulan trw tw triw kuartal kwartal kwartaal kw quartal quart vierteljahr vj "
    "trimestre trimestres trimestrul trim tri t kvartal kvartaal kv k neljännes vuosineljännes čtvrtletí negyedév "
    "çeyrek ç квартал кв τρίμηνο quý suku 季度 季 四半期 분기 ไตรมาส ไตรมาสที่ الربع kwartał štvrťrok četrtletje "
    "tromjesečje ceturksnis ketvirtis ársfjórðungur"
)
HALF = _set("h s half semester semestre sem halbjahr hj halfjaar полугодие ytd ye ending ended")
WEEK = _set("week wk w minggu semana semaine settimana woche uke vecka uge неделя 週 周")
DAY = _set("day dd tanggal tgl hari día jour giorno tag dag день 日 일")
TIME_TITLES = (YEAR | MONTH | QUARTER | WEEK | DAY) | _set(
    "period periods periode periodo perioden période time date dates datum fecha data tid zeit waktu tiempo temps "
    "aika okres období dönem tarih ds период дата 年月 時間 时间 日期 시점"
)
BOOKED = pattern(
    r"book\w* reserv\w* order\w* purchase\w* created? creation sale sold paid payment issued? cancel\w* modified "
    r"updated? invoice\w* birth\w* dob \w*pesan\w* bayar lahir buchung\w* gebucht prenotazione compra"
)
ARRIVED = pattern(
    r"arriv\w* arr eta check.?in travel\w* visit\w* stay tour trip start from entry night \w*datang\w* kunjungan masuk "
    r"llegada entrada chegada anreise\w* ankunft aankomst"
)
LEFT = pattern(r"check.?out end to until return kembali keluar salida abreise\w*")
ORDINALS = {
    word: place
    for place, terms in enumerate(
        (
            "i first primer primero primeiro primo premier erstes eerste pertama 一",
            "ii second segundo secondo deuxième zweites tweede kedua 二",
            "iii third tercer tercero terceiro terzo troisième drittes derde ketiga 三",
            "iv fourth cuarto quarto quatrième viertes vierde keempat 四",
        ),
        start=1,
    )
    for word in _set(terms)
}
WEEKDAYS = {
    word: day
    for day, terms in enumerate(
        (
            "thu thur thurs thursday kamis jueves jeudi donnerstag giovedì",
            "fri friday jumat jum'at viernes vendredi freitag venerdì",
            "sat saturday sabtu sábado samedi samstag sabato",
            "sun sunday minggu ahad domingo dimanche sonntag domenica",
            "mon monday senin lunes lundi montag lunedì",
            "tue tues tuesday selasa martes mardi dienstag martedì",
            "wed wednesday rabu miércoles mercredi mittwoch mercoledì",
        )
    )
    for word in _set(terms)
}
"""Counted as days since 1970 are."""
ROMAN = {word: place for place, word in enumerate("i ii iii iv v vi vii viii ix x xi xii".split(), start=1)}  # noqa: SIM905
FILLERS = _set(
    "de del of the to s d sd bis al st nd rd th er ere eme e o º ª no ke 第 期 日 일 พ ศ р roku "
    "p r f b prov provisional prelim preliminary rev revised est estimate estimated final sementara voorlopig "
    "do ro fy cy mo du au dal from"
)
VALUE_TITLES = _set("value values obs_value observation valor valeur valore wert waarde verdi värde nilai y")

TOTAL = pattern(
    "tot totals? totaal totale totalt totales sum summe suma jumlah tahunan annual anual annuel yearly year jahr tahun "
    "average avg mean rata media moyenne promedio durchschnitt ytd cumulative cumul kumulatif acumulado insgesamt "
    "gesamt zusammen ensemble razem celkem toplam yhteensa итого всего all jahrestotal jahressumme hele.aret "
    "jml σ yillik المجموع hela.aret ar.til.dato koko.vuosi result ergebnis",
    "計 计 합계",
)
SUM_TERMS = r"tota+l|jumlah|jml|summe|gesamt|razem|celkem|toplam|итого|всего|合計|合计|합계"
RATE = pattern(
    "percent percentage pct pc pch persen persentase porcentaje pourcentage prozent procent prosent rates? ratio "
    "share occupancy tingkat tpk tasa taux tasso taxa grado quote auslastung",
    "% 率",
)
RELEASE = pattern(
    "updated? release released published publication revised revision vintage extracted downloaded generated created "
    r"modified retrieved printed accessed copyright diakses diperbarui rilis mise.a.jour stand as.(?:of|at)",
    "© actualiza aktualis atualiza aggiorna oppdater uppdater bijgewerkt lastupdate 更新",
)
REMARK = pattern(
    "flags? status symbols? notes? footnotes? remarks? comments? catatan keterangan ket notas? observaciones "
    "anmerkung bemerkung quality qualite conf confidentiality weekday season holiday event q source sumber",
    "備考 备注",
)
METADATA = pattern(
    "dataflow structure action decimals mult multiplier scalar terminated vector coordinate dguid uom.id "
    r"time.format source sumber fuente quelle no\.?.obs series.(?:id|start|end) (?:data|series).type "
    "latitude longitude lat lon lng collection.month dataset cdid idbank preunit dezimalstellen zeitangabe"
)
IDENTIFIER = pattern("vector coordinate dguid series type cdid idbank")
UNIT = pattern("units? unite unidad einheit eenheid satuan frequency")
UNIT_NAME = re.compile(
    r"\(.*\)|\[.*\]|numbers?|no\.?|anzahl|aantal|nombre|persons?|orang|%|'?000s?"
    r"|(?:x|in)? ?1[ ,.]?000|thousands?|million(?:s|en)?"
)
CODE = pattern("codes? ids? kode kd codigo cod codice kod key iso fips zip series seriesid", "コード 코드 代碼 代码")
INDEX = re.compile(
    r"|no\.?|nr\.?|n[o°º]|nomor|num|#|id|_id|index|row|obs|rownames|t|x|s\.?\s?no?\.?|sl\.?\s?no\.?|level_0"
)
STATUS = re.compile(
    r".{0,1}|\W*[a-z]?\W*|final|actual|revised|estimated?|provisional|preliminary"
    r"|definitive|normal value|(angka )?(sementara|tetap)"
)
COUNT = pattern(
    "visitors? visits arrivals? departures? nights? guests? tourists? passengers? trips persons people number "
    "wisatawan wisman kunjungan penumpang orang viajeros? turistas pernoctaciones llegadas ankunfte gaste "
    "ubernachtungen anzahl nuitees arrivees arrivi presenze dormidas hospedes gasten overnachtingen"
)
SCALE = pattern(r"thousands? millions? billions? 000s? ribu juta miles millones milliers tausend mio mn average per")
WEEK_ENDING = pattern("ending ended end w/e berakhir fin ende")
GROWTH = pattern(
    r"growth (?<!taux.de.)change changes chg yoy mom qoq "
    r"[ymq][-/]o?n?-?[ymq] c-to-c [ymq]-to-[ymq] year.on.year month.on.month "
    r"pertumbuhan perubahan variacion variacao variation variazione evolution glissement croissance crecimiento "
    r"crescimento groei mutatie endring forandring muutos zmiana zmena dynamika degisim прирост изменение μεταβολη "
    r"var\.?\s?(?:\(?%|\d+) diff difference selisih diferencia differenz pch_\w+ pch increase "
    r"verand veraenderung evol variaz valtozas breyting promjena sprememba tang.truong δ",
    r"veranderung 伸率 伸び率 前年(?!同[月期]$) 増減 增减 增減 增长 成長 同比 环比 增幅 증감 성장 เปลี่ยนแปลง "
    r"%\s?var %\s?inc(?![lo]) %\s?ch[a-z]* \+/-",
)
SHARE = pattern(
    r"shares? proportion distribution pangsa peran porsi kontribusi distribusi participacion participacao repartition "
    r"andel osuus udział podil доля αναλογια ποσοστο (?:%|percent(?:age)?).(?:of|del|du|dari).(?:the.)?total",
    "anteil aandeel 構成比 シェア 比重 占比 구성비 สัดส่วน",
)
RUNNING_TOTAL = pattern(
    r"s\W?d\W+bulan.(?:ini|lalu) "
    "ytd year.to.date cumulative cumulated cumul cum running.total acumulad[oa]s? cumulat[oi] нарастающим",
    "kumul 累計 累计 누계 누적 สะสม",
)
SAMPLING_ERROR = pattern(
    r"(?:relative.)?(?:sampling|standard).errors? rse margins?.of.error coefficients?.(?:of|de).varia[a-z]+ "
    r"std\.?.?err(?:ors?)? 9[059].?%.?ci confidence.(?:interval|limit)s? "
    "galat.baku kesalahan.baku errore?s?.de.muestreo erreur.type",
    "standardfehler variationskoeffizient konfidenzintervall 標準誤差",
)
SAMPLING_ERROR_INITIALS = re.compile(r"[\W\d]*(?:c\.?v|cov|k\.?v|v\.?k|s\.?e|c\.?i|m\.?o\.?e)s?[\W\d]*")
"""A whole title. These are also the codes of Cape Verde, Sweden and other places, so they prove nothing alone."""
COMPARISON = TIME_TITLES | _set(
    "a an the of on in to from over vs versus with and by per compared same previous prior preceding earlier last this "
    "ago annual annually yearly monthly quarterly percent percentage pct pc pp points rate rates total absolute "
    "relative "
    "table tabel tabla tabelle sheet terhadap thd sebelumnya lalu persen laju dari yang sama tahunan bulanan "
    "de del la el al sobre respecto mismo anterior anual mensual interanual tasa porcentual porcentaje em homologa "
    "taxa "
    "du le en sur par rapport meme precedent precedente annuel annuelle taux "
    "zum zur gegenuber ggu der des im am vorjahr vorjahres vorjahresmonat vorjahreszeitraum vormonat prozent "
    "tov vorig procent prosent fra fran forrige ret ετους επι του συνολου"
)
"""What a derived figure's title may say beside its kind and its subject."""
COMPARED_WITH = pattern(
    "compared relative.to versus vs since against (?:on|from|over|to).(?:the|a|same|previous|last) terhadap "
    "dibanding\\w* "
    "gegenuber ggu zum respecto sobre par.rapport rispetto face.a jamfort fra"
)
THIS_YEAR = re.compile(
    r"(?:this|current) (?:year|month)|current|[tc]y|(?:tahun|bulan) ini|"
    r"berichts(?:jahr|monat)|(?:ano|mes) a[ck]?tual|annee en cours|本年|今年|当月|당월"
)
LAST_YEAR = re.compile(
    r"(?:same (?:month|period|quarter),? (?:of |in )?(?:the )?)?(?:last|previous|prior) year|"
    r"(?:a )?year (?:ago|earlier)|(?:st)?ly|"
    r"tahun (?:lalu|sebelumnya)|vorjahr(?:esmonat)?|ano anterior|annee precedente|去年|[前去]年同[月期]|전년 ?동[월기]"
)
FORECAST = pattern(
    r"forecast\w* fcst targets? budget\w* plan projected projections? progno\w+ previs\w+ proyeksi prakiraan rencana "
    "anggaran ziel"
)
FINANCIAL_YEAR = pattern("fy fiscal financial.year")
YEAR_ENDING = pattern("ending ended ye as.(?:of|at) rolling 12.months twelve.months updated? edition")
SIDE_SHEET = pattern(
    "contents? toc index summary structure notes? footnotes cover title about info readme metadata legend definitions? "
    "glossary methodology daftar.isi catatan keterangan indice notas sommaire inhoud toelichting",
    "inhalt erlauterung hinweis impressum 目次 注",
)
TRUE_OR_FALSE = _set("true false yes no y n t f ya tidak wahr falsch vrai faux verdadero falso ja nein si oui non 0 1")
UNIT_TITLE = re.compile(
    r"units?(?: of measure(?:ment)?)?|unit_measure|uom|unite|unidad|unidade|"
    r"einheit|eenheid|enhet|satuan|単位|单位|單位|단위|หน่วย"
)
SUBJECT_TITLE = re.compile(r"(?:table )?title|dataset|indicator|judul|titel|titre|titulo|counting")
UNIT_TERM = re.compile(
    r"percent|persen|pct|prozent|procent|porcentaje|thousands?|millions?|billions?|ribu|juta|miliar|miles|millones|mio|"
    r"usd|us|euros?|eur|idr|rp|rupiah|dollars?|baht|days?|hari|malam|rooms?|kamar|beds?|seats?|perjalanan|jiwa|personas|"
    r"personen|pax|index|[千万萬]?人次?|人泊|명|คน"
)


def title_terms(title: str) -> set[str]:
    return set(re.findall(LETTERS, folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title))))


def each(test: Callable[[str], bool], texts: Sequence[str]) -> Flags:
    """A test of words on many texts. Those that differ only in their numbers are tested once."""
    cached = functools.cache(test)
    return np.array([cached(text.translate(_DIGITS)) for text in texts], dtype=bool)


def names_year(title: str) -> bool:
    terms = title_terms(title) - {
        "fiscal",
        "financial",
        "calendar",
        "ref",
        "reference",
        "code",
        "民國",
        "พ",
        "ศ",
        "roc",
    }
    return bool(terms) and all(term in YEAR or term.removeprefix("民國") in YEAR for term in terms)
