use super::*;
use crate::lists::lookup::Title;
use crate::lists::{Column, Details, Order};
use crate::symbology::Symbology;

fn list_of(store: Store, texts: &[&str]) -> OpenList {
    let mut list = OpenList::new(store, "test").unwrap();
    for text in texts {
        list.add(&Code::typed(text)).unwrap();
    }
    list
}

fn texts(list: &OpenList) -> Vec<&str> {
    list.scans().iter().map(|scan| scan.code.text.as_str()).collect()
}

/// Each match as its list and its value.
fn found(list: &OpenList, query: &str, order: Order) -> Vec<String> {
    let found = list.search(query, order).into_iter().map(|found| list.found(found));
    found.map(|(list, item)| format!("{}: {}", list.name, item.code.text)).collect()
}

#[test]
fn two_spellings_of_an_isbn_are_two_copies() {
    let mut list = list_of(Store::in_memory(), &["9780306406157", "other"]);
    assert_eq!(list.add(&Code::typed("0-306-40615-2")).unwrap(), 2);
    assert_eq!(found(&list, "", Order::default()), ["test: 0-306-40615-2", "test: other"]);
}

#[test]
fn a_late_addon_goes_only_to_the_scan_that_it_belongs_to() {
    let comic = |text: &str| Code { kind: crate::lists::Kind::Barcode(Symbology::UpcA), ..Code::typed(text) };
    let addons =
        |list: &OpenList| list.scans().iter().map(|scan| scan.code.addon.clone()).collect::<Vec<_>>();
    let mut list = list_of(Store::in_memory(), &[]);
    (0..3).for_each(|_| drop(list.add(&comic("036000291452"))));
    list.remove(&[0], 1).unwrap();
    list.add_addon(&comic("036000291452 00111")).unwrap();
    assert_eq!(addons(&list), [None, None]);
    list.add(&comic("036000291452")).unwrap();
    list.add_addon(&comic("036000291452 00211")).unwrap();
    assert_eq!((addons(&list), list.items().len()), (vec![None, None, Some("00211".into())], 2));
}

#[test]
fn undo_puts_scans_back_in_their_places() {
    let mut list = list_of(Store::in_memory(), &["a", "b", "a", "c"]);
    list.remove(&[0], 1).unwrap();
    assert_eq!(texts(&list), ["a", "b", "c"]);
    list.clear().unwrap();
    list.add_pictured(&Code::typed("d"), None).unwrap();
    list.undo().unwrap();
    list.undo().unwrap();
    assert_eq!(texts(&list), ["a", "b", "a", "c", "d"]);
}

#[test]
fn every_kind_of_change_is_undone_from_any_list() {
    let mut list = list_of(Store::in_memory(), &["a", "b", "a"]);
    let before = list.scans().to_vec();
    list.edit(0, "c", &Details::new("Tides", "First Author", "signed")).unwrap();
    list.move_to(&[1], "Attic").unwrap();
    list.rename("Cellar").unwrap();
    list.clear().unwrap();
    list.delete_if_empty("none").unwrap();
    assert_eq!((list.name(), texts(&list)), ("Attic", vec!["b"]));
    list.switch("Shed").unwrap();
    (0..5).for_each(|_| list.undo().unwrap());
    assert_eq!((list.name(), list.scans()), ("test", &before[..]));
    let sizes: Vec<_> = list.store.lists().unwrap().into_iter().map(|it| (it.name, it.scans)).collect();
    assert_eq!(sizes, [("Attic".into(), 0), ("Shed".into(), 0), ("test".into(), 3)]);
}

#[test]
fn a_corrected_value_joins_its_book_and_a_later_copy_keeps_the_details() {
    let mut list = list_of(Store::in_memory(), &["9780306406157", "9780306406158"]);
    list.edit(1, "0-306-40615-2", &Details::new("Tides", "", "signed")).unwrap();
    list.add(&Code::typed("9780306406157")).unwrap();
    let [item] = &list.items()[..] else { panic!("not one item") };
    assert_eq!((item.copies(), &*item.title, &*item.code.details.note), (3, "Tides", "signed"));
}

#[test]
fn empty_cells_sort_last_in_both_directions() {
    let mut list = list_of(Store::in_memory(), &["100001", "100002", "100003"]);
    list.edit(0, "100001", &Details::new("Zebras", "", "")).unwrap();
    list.edit(2, "100003", &Details::new("étoiles", "", "")).unwrap();
    let by_title = |is_reversed| found(&list, "", Order { column: Column::Title, is_reversed });
    assert_eq!(by_title(false), ["test: 100003", "test: 100001", "test: 100002"]);
    assert_eq!(by_title(true), ["test: 100001", "test: 100003", "test: 100002"]);
}

#[test]
fn removal_leaves_the_other_items_whole() {
    let mut list = list_of(Store::in_memory(), &["a", "b", "a", "c", "b", "c", "d"]);
    list.remove(&[0], 2).unwrap();
    list.remove(&[list.items().find("B").unwrap()], 1).unwrap();
    assert_eq!(texts(&list), ["b", "c", "c", "d"]);
    assert_eq!(list.scans(), list.store.scans(list.list()).unwrap());
    let items: Vec<_> = list.items().iter().map(|item| (&*item.code.text, item.copies())).collect();
    assert_eq!(items, [("b", 1), ("c", 2), ("d", 1)]);
    assert_eq!((list.items().find("A"), list.items().find("D")), (None, Some(2)));
    assert_eq!(list.add(&Code::typed("a")).unwrap(), 1);
}

#[test]
fn search_finds_titles_and_any_spelling_of_an_isbn_in_all_lists() {
    let mut list = list_of(Store::in_memory(), &["9780306406157", "B100"]);
    list.switch("Attic").unwrap();
    list.add(&Code::typed("0306406152")).unwrap();
    list.read_others().unwrap();
    list.learn(
        [("9780306406157".into(), Title { title: "Étoiles et marées".into(), ..Title::default() })].into(),
    );
    for query in ["MAREES etoiles", "0-306-40615-2", "306406152", "978-0-306", "ISBN 0306406152 (pbk.)"] {
        assert_eq!(
            found(&list, query, Order::default()),
            ["Attic: 0306406152", "test: 9780306406157"],
            "{query}"
        );
    }
    assert_eq!(found(&list, "b1", Order::default()), ["test: B100"]);
}

#[test]
fn another_copys_changes_show_up() {
    let folder = tempfile::tempdir().unwrap();
    let store = || Store::open(Some(&folder.path().join("lists.db"))).unwrap();
    let mut here = list_of(store(), &["a", "b"]);
    let mut there = list_of(store(), &["c"]);
    there.remove(&[0], 1).unwrap();
    there.rename("renamed").unwrap();
    here.refresh().unwrap();
    assert_eq!((here.name(), texts(&here)), ("renamed", vec!["b", "c"]));
    there.edit(0, "d", &Details::default()).unwrap();
    there.move_to(&[1], "Attic").unwrap();
    here.refresh().unwrap();
    here.read_others().unwrap();
    assert_eq!((texts(&here), Holdings::in_words(here.others().of("C"))), (vec!["d"], Some("Attic".into())));
}
