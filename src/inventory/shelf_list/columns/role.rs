//! What a header says that its column holds. Headers are known by their words, since each system has its own
//! spelling: `Item_Call_Number`, `CALL #(ITEM)` and `itemcallnumber` are all call numbers.

use crate::inventory::shelf_list::options::Field;
use crate::inventory::shelf_list::state::State;
use crate::inventory::shelf_list::wording::Wording;

/// In letters. A header with more unknown ones than this is a sentence, or about something else.
const MOST_LEFT_OVER: usize = 24;
/// In bytes.
const LONGEST_HEADER: usize = 120;
/// With more digits it is a value, such as `ISBN 0306406152`.
const MOST_DIGITS: usize = 4;

/// A kind of column. Of those for one field, the earlier is the better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Barcode,
    /// Some systems give this name to the barcode, and others to a number of their own.
    ItemId,
    Isbn,
    OtherNumber,
    CallNumber,
    /// A class number, which may lack the book number.
    Class,
    Prefix,
    Cutter,
    Suffix,
    SortKey,
    Title,
    Location,
    Collection,
    /// Yes where the temporary location applies.
    IsTemporary,
    Branch,
    Due,
    /// A due date, or yes and no.
    OnLoan,
    Status,
    /// Empty or no, unless the item is in this state.
    Flag(State),
    /// Yes and no.
    Available,
    /// Mostly rules for lending, and now and then a state.
    NotForLoan,
    Volume,
    Enumeration,
    Chronology,
    /// In Alma the volume, and elsewhere any text.
    Description,
    Copies,
}

impl Role {
    pub fn field(self) -> Option<Field> {
        Some(match self {
            Self::Barcode | Self::ItemId | Self::Isbn | Self::OtherNumber => Field::Barcode,
            Self::CallNumber | Self::Class | Self::Prefix | Self::Cutter | Self::Suffix => Field::CallNumber,
            Self::Title => Field::Title,
            Self::Location | Self::Collection => Field::Location,
            Self::Branch => Field::Branch,
            Self::Due | Self::OnLoan => Field::Due,
            Self::Status | Self::Flag(_) | Self::Available | Self::NotForLoan => Field::Status,
            Self::Volume | Self::Enumeration | Self::Chronology | Self::Description => Field::Volume,
            Self::Copies => Field::Copies,
            Self::SortKey | Self::IsTemporary => return None,
        })
    }

    /// For a column that the user chose, or that only its cells gave away.
    pub fn plain(field: Field) -> Self {
        use Role::*;
        [Barcode, CallNumber, Title, Location, Due, Status, Branch, Volume, Copies][field as usize]
    }
}

/// Which of an item's places or call numbers a column has. The first that is filled counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tier {
    Effective,
    Temporary,
    Current,
    Plain,
    Permanent,
    /// That of the title, and not of this copy.
    Inherited,
}

const TIERS: [(Tier, &str); 5] = [
    (Tier::Effective, "effective"),
    (Tier::Temporary, "temporary temp tmp temporaire temporal temporanea temporar temporarer 临时"),
    (
        Tier::Current,
        "current curr holding circulating circ aktuell aktuelle aktueller actuel actuelle actual atual 当前",
    ),
    (Tier::Permanent, "permanente permanent perm home owning owner heimat proprietaire origine origen 所属"),
    (Tier::Inherited, "bibliographic biblio bib holdings mfhd other alternative alternate"),
];

/// Words that change nothing.
const NEUTRAL: &str = "items item copy book exemplar exemplaire ejemplar full display local level physical lhr \
    assigned number num no nr n name desc label value text code is of the de du d la l del di do s z";

/// Words that make a column a remark about the field, or the field of something else.
const NEVER: &str = "type types scheme source note notes count total times last previous prior former old \
    original patron user borrower uuid url price fee fine amount cost by policy";

struct Rule {
    role: Role,
    /// Terms that may stand among unknown words, the best first.
    terms: &'static str,
    /// Terms that count only among neutral words.
    alone: &'static str,
    unless: &'static str,
}

const fn rule(role: Role, terms: &'static str, alone: &'static str, unless: &'static str) -> Rule {
    Rule { role, terms, alone, unless }
}

/// The first rule that fits a header applies, so the narrow ones come first.
#[rustfmt::skip]
static RULES: [Rule; 28] = [
    rule(Role::SortKey,
        "shelvingorder shelforder sortkey shelfkey cnsort callnumbersort callsort sortcall sortablecall \
         normalizedcall normalisedcall callnumbernormalized callnumberkey callnokey", "", "title author"),
    rule(Role::Prefix, "callnumberprefix callnoprefix", "prefix", "id"),
    rule(Role::Suffix, "callnumbersuffix callnosuffix", "suffix", "id"),
    rule(Role::Cutter, "", "cutter authormark", ""),
    rule(Role::Barcode,
        "barcode codebarres codeabarres codebarre codesbarres strichcode codigodebarras codigobarras \
         codidebarres codiceabarre streepjescode streckkod stregkode strekkode viivakoodi kodkreskowy carovykod \
         vonalkod barkod штрихкод 条码 条形码 條碼 バーコード 바코드", "", "status date symbology format"),
    rule(Role::Isbn, "isbn13 isbn isbns", "ean upc gtin", "invalid"),
    rule(Role::CallNumber,
        "callnumber callno callnum callnbr callreconstructed shelfmark classmark shelfnumber signatura signatur \
         sygnatura segnatura collocazione numerodechamada plaatskenmerk hyllsignatur шифр 索书号 索書號 請求記号 청구기호",
        "call cote cota signature", "id date location"),
    rule(Role::IsTemporary, "intemporarylocation intemplocation", "", ""),
    rule(Role::NotForLoan, "notforloan", "", "date"),
    rule(Role::Flag(State::Gone), "", "withdrawndate datewithdrawn deleteddate datedeleted discarddate", ""),
    rule(Role::Flag(State::Gone), "",
        "loststatus withdrawnstatus missingstatus lost missing withdrawn deleted discarded weeded intransit \
         vermisst verloren ausgesondert perdu perdido retirado", ""),
    rule(Role::Flag(State::Away), "", "onorder atbindery bindery inrepair", ""),
    rule(Role::Flag(State::OnLoan), "", "checkedout loaned lent borrowed ausgeliehen entliehen emprunte prestado", ""),
    rule(Role::OnLoan, "", "onloan enpret enprestamo", ""),
    rule(Role::Available, "", "available onshelf verfugbar disponible", ""),
    rule(Role::Due,
        "duedate datedue dueback falligkeit faelligkeit fallig faellig leihfrist ruckgabedatum echeance \
         retourprevu datederetour vencimiento vencimento fechadedevolucion datadedevolucao scadenza vervaldatum \
         inleverdatum forfallodatum terminzwrotu сроквозврата 应还 應還 返却期限 返却予定 반납예정", "duedt dueon duetime due", "recall"),
    rule(Role::Status,
        "processtype status availability statut estado estatus situacao situacion disponibilite disponibilidad \
         verfugbarkeit статус 状态 狀態 状態 상태", "state stat etat stato process",
        "date time barcode rfid security damaged record bib cataloging read reading order request hold restricted"),
    rule(Role::Branch, "holdinglocation owninglocation", "", "date"),
    rule(Role::Location,
        "shelvinglocation shelflocation sublocation location localisation localizacion localizacao emplacement \
         standort aufstellung ubicacion ubicazione locatie placering lokalizacja местонахождение местохранения \
         馆藏地 館藏地 配架場所 所在 소장위치", "loc shelf shelving",
        "date al re pickup checkin checkout out publisher publication electronic callnumber"),
    rule(Role::Collection, "", "collection ccode sammlung coleccion colecao collezione", ""),
    rule(Role::Branch,
        "branch sublibrary zweigstelle zweigbibliothek teilbibliothek sucursal succursale filiale vestiging филиал 分馆",
        "library lib site campus bibliothek bibliotheque biblioteca bibliotheek bibliotek библиотека 所蔵館 馆",
        "date pickup checkin checkout to from"),
    rule(Role::Title, "instancetitle title titre titel titulo titolo tytul nazev заглавие название 题名 书名 題名 書名 タイトル 서명", "",
        "series uniform sort id number no control untertitel subtitulo sous"),
    rule(Role::Copies, "", "copies quantity qty anzahl cantidad quantite 册数 复本数", ""),
    rule(Role::Enumeration, "enumeration enumchron enum numerotation enumeracion", "", "date"),
    rule(Role::Chronology, "chronology chron cronologia", "", "date"),
    rule(Role::Volume, "", "volume vol volumen band bandzahlung bandangabe tome tomo parts part том 卷册 卷期 巻号 巻冊次", "of total"),
    rule(Role::Description, "", "description beschreibung", ""),
    rule(Role::Class, "", "classification classnumber classno dewey ddc udc cdu rvk 分类号", ""),
];

/// Headers that say little, and count only as they stand.
#[rustfmt::skip]
const WHOLE: [(Role, &str); 2] = [
    (Role::ItemId, "itemid text"),
    (Role::OtherNumber,
        "mediennummer mediennr buchungsnummer verbuchungsnummer exemplarnummer copyid itemnumber itemno itemcode \
         accessionnumber accessionno accession accno inventorynumber inventarnummer zugangsnummer inventario tombo \
         numerodinventaire инвентарныйномер 登录号 財產號 資料番号 資料id 등록번호 code"),
];

/// A header's meaning. Of two for one field, the lesser is the better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sense {
    pub role: Role,
    pub tier: Tier,
    /// It holds codes, where another column may have the names.
    pub is_code: bool,
    /// In letters: the words that are not known.
    pub left_over: usize,
    term: usize,
    length: usize,
}

impl Sense {
    pub fn of(header: &str) -> Option<Self> {
        Self::by(RULES.iter(), header)
    }

    /// A quick test, since every row at the top of a file is asked. `of` has the last word.
    pub fn may_name_barcode(header: &str) -> bool {
        Self::by(RULES.iter().filter(|rule| rule.role.field() == Some(Field::Barcode)), header).is_some()
    }

    fn by(mut rules: impl Iterator<Item = &'static Rule>, header: &str) -> Option<Self> {
        if header.len() > LONGEST_HEADER || !header.contains(char::is_alphabetic) {
            return None;
        }
        // The name of a MARC subfield says where the column comes from, and is no word.
        let header =
            header.split_once(" (").filter(|(_, rest)| rest.contains('$')).map_or(header, |(name, _)| name);
        if header.bytes().filter(u8::is_ascii_digit).count() > MOST_DIGITS {
            return None;
        }
        let mut words = Wording::of(header);
        if let Some((role, terms)) = WHOLE.iter().find(|(_, terms)| words.is_any(terms)) {
            let term = terms.split(' ').position(|term| words.is_any(term))?;
            return Some(Self { term, ..Self::plain(*role) });
        }
        rules.find_map(|rule| {
            words.put_back();
            rule.apply(&mut words)
        })
    }

    pub fn plain(role: Role) -> Self {
        Self { role, tier: Tier::Plain, is_code: false, left_over: 0, term: 0, length: 0 }
    }
}

impl Rule {
    fn apply(&self, words: &mut Wording) -> Option<Sense> {
        let (term, most_left_over) = match words.take(self.terms) {
            Some(term) => (term, MOST_LEFT_OVER),
            None => (self.terms.len() + words.take(self.alone)?, 0),
        };
        if words.has_any(NEVER) || words.has_any(self.unless) {
            return None;
        }
        let tiers: Vec<_> = TIERS.iter().filter(|(_, terms)| words.take(terms).is_some()).collect();
        let tier = tiers.first().map_or(Tier::Plain, |(tier, _)| *tier);
        let is_code = words.has_any("code") || words.take("id").is_some();
        while words.take(NEUTRAL).is_some() {}
        let (left_over, length) = (words.left_over(), words.letters().len());
        // Only places and call numbers have tiers.
        let has_tiers = matches!(self.role, Role::CallNumber | Role::Location | Role::Branch);
        let tier = if has_tiers { tier } else { Tier::Plain };
        // The number of a volume's record is not the volume.
        let is_record = most_left_over == 0 && words.letters().ends_with("id") && is_code;
        (left_over <= most_left_over && !is_record).then_some(Sense {
            role: self.role,
            tier,
            is_code,
            left_over,
            term,
            length,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_header_is_known_by_its_words() {
        for (role, headers) in [
            (
                Role::Barcode,
                "ITEM_BARCODE|ibarcode|Copy Barcode|items.barcode|Code à barres|Código de barras|条码号",
            ),
            (
                Role::CallNumber,
                "DISPLAY_CALL_NO|CallNumber|Call Number Label|CALL #(ITEM)|Cote|Signatur|索书号",
            ),
            (Role::Location, "PERM_LOCATION|ShelfLocation|Sublocation|Emplacement|Exemplarstandort"),
            (Role::Branch, "homebranch|Circulating Library|Assigned Branch|Sub-library|Site|Zweigstelle"),
            (Role::Status, "ITEM_STATUS_DESC|Circ Status|Item process status|Exemplarstatus|Statut"),
            (Role::Flag(State::Gone), "itemlost|Is Deleted?|Withdrawn status"),
            (Role::Due, "CURRENT_DUE_DATE|Due Dt|Due Date/Time|Fällig am|Date de retour"),
            (Role::SortKey, "NORMALIZED_CALL_NO|cn_sort"),
            (Role::Title, "Title/Subtitle|BrowseTitle|booktitle|Название"),
        ] {
            for header in headers.split('|') {
                assert_eq!(Sense::of(header).map(|sense| sense.role), Some(role), "{header}");
            }
        }
    }

    #[test]
    fn a_header_about_something_else_is_passed_over() {
        let headers = "Patron barcode|Call number type|Amount due|To Library|Library Unit|Status date|Subtitle|\
            Checkouts|Last checked out|Copy number|Owned Copies|Library of Congress number|Number of volumes|\
            OUT LOC|Damaged status|Volume ID|Allocation|Lost fee|BARCODE_STATUS";
        for header in headers.split('|') {
            assert_eq!(Sense::of(header), None, "{header}");
        }
    }
}
