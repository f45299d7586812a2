//! What a library system's status says about where an item is.

use super::wording::Wording;

/// Where the system believes an item to be. Of two, the later one counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum State {
    #[default]
    OnShelf,
    /// Not on the shelf, with no reason given. A loan may be the reason.
    Unavailable,
    OnLoan,
    /// At the bindery, on order, on the hold shelf or the like.
    Away,
    /// Lost, missing, withdrawn or in transit. To see it on the shelf proves the record wrong.
    Gone,
}

const GONE: &str = "lost missing withdrawn withdraw discard discarded weed weeded deleted stolen transit \
    intransit transferred claim claims claimed clms billed longoverdue trace onsearch writtenoff \
    vermisst vermißt verloren verlust ausgesondert ausgeschieden makuliert geloscht unterwegs transport \
    perdu perdue manquant disparu pilon pilonne desherbe retire transfert \
    perdido perdida extraviado desaparecido baja retirado expurgado descartado transito \
    smarrito perso mancante scartato vermist zoek afgeschreven afgevoerd saknad forkommen gallrad \
    zagubiony zaginiony wycofany ubytkowany утерян списан 丢失 遗失 剔除 剔旧 注销 在途 紛失 不明 除籍 분실 제적";

const AWAY: &str = "bindery binding binder onorder ordered acquisition acquisitions inprocess processing \
    cataloging cataloguing technical workorder repair repairs mending preservation conservation digitization \
    holdshelf holdsshelf onhold held pickup awaitingdelivery paged display exhibition notreceived notyetreceived \
    buchbinder bestellt bearbeitung geschaftsgang reparatur bereitgestellt abholbereit \
    reliure commande traitement reparation encuadernacion encadernacao pedido proceso processamento reparacion \
    restauro rilegatura ordinato besteld переплет 装订 订购 编目 修补 製本 発注 修理";

const ON_LOAN: &str = "checkedout onloan loaned charged issued borrowed lent overdue renewed recalled due ill \
    ausgeliehen entliehen verliehen entlehnt emprunte enpret prete sorti prestado prestada enprestamo emprestado \
    inprestito prestato uitgeleend utlanad utlant udlant wypozyczony выдан 借出 外借 貸出中 대출중";

const ON_SHELF: &str = "available inplace onshelf onshelves shelved shelving reshelving checkedin returned \
    discharged inlibrary libraryuse reference reserve reserves restricted damaged new recently request \
    loan circulating noncirculating active normal regular \
    verfugbar ausleihbar vorhanden prasenz prasenzbestand regal disponible rayon consultable surplace prestable \
    disponivel disponibile beschikbaar aanwezig tillganglig dostepny доступен 在架 在馆 可借 入藏 利用可 대출가능";

/// Statuses of one word that mean something else inside a longer one. Catalogues for the home also keep how
/// far a book has been read.
const WHOLE: [(State, &str); 3] = [
    (State::OnLoan, "out loan pret prestamo prestito"),
    (State::Unavailable, "unavailable indisponible indisponivel"),
    (State::OnShelf, "in ok 0 read unread toread reading notbegun inprogress completed abandoned"),
];

const NOT: &str = "not non no never nicht kein pas nao niet ej nie не 未 不";

impl State {
    /// The meaning of a status in words, if it has a known one.
    pub fn of(status: &str) -> Option<Self> {
        let mut words = Wording::of(status);
        if let Some((state, _)) = WHOLE.iter().find(|(_, terms)| words.is_any(terms)) {
            return Some(*state);
        }
        if words.has_any("notinplace notonshelf notavailable nichtverfugbar nondisponible nodisponible") {
            return Some(if words.has_any("loan") { Self::OnShelf } else { Self::Unavailable });
        }
        if words.has_any("notreceived notyetreceived") {
            return Some(Self::Away);
        }
        let is_negated = words.starts_with_any(NOT) || words.has_any("nonloan");
        // It holds "charged".
        let is_discharged = words.take("discharged").is_some();
        let meanings =
            [(Self::Gone, GONE), (Self::Away, AWAY), (Self::OnLoan, ON_LOAN), (Self::OnShelf, ON_SHELF)];
        let state = meanings.iter().find(|(_, terms)| words.has_any(terms)).map(|(state, _)| *state);
        if is_negated {
            state.and(Some(Self::OnShelf))
        } else {
            state.or(is_discharged.then_some(Self::OnShelf))
        }
    }

    /// Whether a location's whole name says that its items are gone. `Lost Worlds` and `Transport` are real shelves.
    pub fn is_no_place(location: &str) -> bool {
        const NAMES: [&str; 9] = [
            "withdrawn",
            "discard",
            "discarded",
            "lost",
            "missing",
            "lost-paid",
            "lost-assum",
            "lost-claim",
            "weeded",
        ];
        NAMES.iter().any(|name| location.eq_ignore_ascii_case(name))
    }

    /// The usual meaning of a status code, with its name. Sierra and Horizon have codes of one character, and
    /// Aleph of two. Only where `i` is "in", as in Horizon, is `o` "out".
    pub fn of_code(code: &str, has_in_code: bool) -> Option<(Self, &'static str)> {
        Some(match &*code.to_ascii_lowercase() {
            "i" => (Self::OnShelf, "in"),
            "o" if has_in_code => (Self::OnLoan, "checked out"),
            "o" => (Self::OnShelf, "library use only"),
            "m" | "mi" | "ms" => (Self::Gone, "missing"),
            "l" | "lo" | "$" => (Self::Gone, "lost"),
            "t" => (Self::Gone, "in transit"),
            "w" | "wd" | "wi" => (Self::Gone, "withdrawn"),
            "n" if !has_in_code => (Self::Gone, "billed"),
            "z" => (Self::Gone, "claimed returned"),
            "!" | "h" => (Self::Away, "on the hold shelf"),
            "b" | "bd" => (Self::Away, "at the bindery"),
            "p" | "ip" => (Self::Away, "in process"),
            "or" => (Self::Away, "on order"),
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_status_is_known_by_its_words() {
        for (state, statuses) in [
            (
                State::Gone,
                "Lost--System Applied|In Transit Discharged|Discard/Weed|LOST-ASSUM|Aged to lost|Vermißt|丢失",
            ),
            (
                State::Away,
                "At Bindery|ON-ORDER|On holds shelf; awaiting pickup|In-Process|Not yet received|En reliure",
            ),
            (State::OnLoan, "CHECKEDOUT|Charged|Out|Loan|ON_LOAN|Due 01-15-27|Prêté|ausgeliehen|Выдан"),
            (State::Unavailable, "Item not in place|Unavailable"),
            (
                State::OnShelf,
                "Not Charged|Discharged|Regular loan|Not for loan|Non-loanable loan|Not lost|In|可借",
            ),
            (
                State::OnShelf,
                "Reshelving|Item in place|Not available for loan|nicht ausgeliehen|Hold request",
            ),
        ] {
            for status in statuses.split('|') {
                assert_eq!(State::of(status), Some(state), "{status}");
            }
        }
        assert_eq!([State::of("Storage B"), State::of("Without cover")], [None, None]);
    }
}
