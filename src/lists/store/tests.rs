use std::fs;

use super::*;

fn scratch() -> (tempfile::TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("lists.db");
    (folder, path)
}

fn version_1(path: &Path) -> Connection {
    let db = Connection::open(path).unwrap();
    db.execute_batch(include_str!("../../../tests/fixtures/lists-v1.sql")).unwrap();
    db
}

fn texts(store: &Store, name: &str) -> Vec<String> {
    store.scans(&store.list(name).unwrap()).unwrap().into_iter().map(|scan| scan.code.text).collect()
}

fn assert_refused_untouched(path: &Path, words: &str) {
    let before = fs::read(path).unwrap();
    let message = Store::open(Some(path)).err().expect("a refusal").to_string();
    assert!(message.contains(words) && message.contains("lists.db"), "{message}");
    assert!(fs::read(path).unwrap() == before, "the file was changed");
}

#[test]
fn a_version_1_database_opens_whole() {
    let (_folder, path) = scratch();
    drop(version_1(&path));
    let store = Store::open(Some(&path)).unwrap();

    let lists: Vec<_> = store.lists().unwrap().into_iter().map(|list| (list.name, list.scans)).collect();
    assert_eq!(lists, [("Empty".into(), 0), ("Home".into(), 3), ("Étagère 2".into(), 1)]);
    let home = store.list("Home").unwrap();
    let scans = store.scans(&home).unwrap();
    let book =
        Code { kind: crate::lists::Kind::Barcode(Symbology::Ean13), ..Code::typed("9780306406157 52495") };
    assert_eq!(scans[0], StoredScan { id: 1, code: book, scanned_at: "2026-12-01T09:00:00Z".into() });
    assert_eq!(scans[1].code, Code::typed("family album"));
    assert!(scans[2].code.repaired);
    let label = &store.scans(&store.list("Étagère 2").unwrap()).unwrap()[0].code;
    assert_eq!((label.symbology(), label.guards.as_deref()), (Some(Symbology::Codabar), Some("AB")));

    let title = &store.titles().unwrap()["9780306406157"];
    assert_eq!(title.full_title(), "Tides: A Primer");
    assert_eq!(title.authors, ["First Author", "Second Author"]);
    assert_eq!((title.pages, title.dewey.as_deref()), (Some(212), Some("551.46")));
    assert_eq!(store.cover("9780306406157").unwrap().unwrap(), [1, 2, 3]);

    store.add(&home, &[Code::typed("new")]).unwrap();
    assert_eq!(texts(&store, "Home"), ["9780306406157", "family album", "036000291452", "new"]);
}

#[test]
fn a_version_1_database_takes_spine_labels() {
    let (_folder, path) = scratch();
    drop(version_1(&path));
    let label = Code { spot: Some(Spot { row: 1 << 50, position: -3 }), ..Code::spine("QB801 .S7") };
    let store = Store::open(Some(&path)).unwrap();
    store.add(&store.list("Home").unwrap(), std::slice::from_ref(&label)).unwrap();
    let store = store.reopen().unwrap();
    assert_eq!(store.scans(&store.list("Home").unwrap()).unwrap()[3].code, label);
}

#[test]
fn a_version_2_database_opens_whole() {
    let (_folder, path) = scratch();
    let fixture = include_str!("../../../tests/fixtures/lists-v2.sql");
    Connection::open(&path).unwrap().execute_batch(fixture).unwrap();
    let store = Store::open(Some(&path)).unwrap();
    let scans = store.scans(&store.list("Bay 4").unwrap()).unwrap();
    let spot = Some(Spot { row: 7, position: 1024 });
    assert!(scans[0].code.is_label() && scans[1].code.is_unread() && scans[1].code.spot == spot);
    assert_eq!(
        scans[2].code,
        Code { kind: crate::lists::Kind::Barcode(Symbology::Code39), spot, ..Code::typed("B2") }
    );
}

#[test]
fn databases_of_versions_1_and_2_take_pictures_which_can_be_deleted_without_the_scans() {
    for (fixture, name) in [
        (include_str!("../../../tests/fixtures/lists-v1.sql"), "Home"),
        (include_str!("../../../tests/fixtures/lists-v2.sql"), "Bay 4"),
    ] {
        let (_folder, path) = scratch();
        Connection::open(&path).unwrap().execute_batch(fixture).unwrap();
        let (store, spot) = (Store::open(Some(&path)).unwrap(), Spot { row: 9, position: 0 });
        let (list, pictures) =
            (store.list(name).unwrap(), Pictures { spine: vec![7; 200_000], label: vec![2] });
        let label = Code { spot: Some(spot), ..Code::spine("QB801 .S7") };
        store
            .add_dated(&list, [(&label, "2027-01-01T09:00:00Z")].into_iter(), &|_| Some(pictures.clone()))
            .unwrap();
        assert_eq!(store.reopen().unwrap().pictures(&list, spot), Some(pictures));
        assert_eq!((store.delete_pictures(&list).unwrap(), store.pictures(&list, spot)), (1, None));
        assert!(texts(&store, name).len() == 4 && path.metadata().unwrap().len() < 100_000);
    }
}

#[test]
fn a_version_3_database_opens_whole() {
    let (_folder, path) = scratch();
    Connection::open(&path)
        .unwrap()
        .execute_batch(include_str!("../../../tests/fixtures/lists-v3.sql"))
        .unwrap();
    let store = Store::open(Some(&path)).unwrap();
    let list = store.list("Bay 4").unwrap();
    let scans = store.scans(&list).unwrap();
    assert_eq!(
        (&scans[1].code.likeliest[..], scans[2].code.answer),
        (&["QC981 .W4".to_owned()][..], Some(Answer::Confirmed))
    );
    let pictures = Pictures { spine: vec![1, 2], label: vec![3] };
    assert_eq!(store.pictures(&list, Spot { row: 7, position: 1024 }), Some(pictures));
}

#[test]
fn a_version_4_database_opens_whole() {
    let (_folder, path) = scratch();
    let fixture = include_str!("../../../tests/fixtures/lists-v4.sql");
    Connection::open(&path).unwrap().execute_batch(fixture).unwrap();
    let store = Store::open(Some(&path)).unwrap();
    let scans = store.scans(&store.list("Home").unwrap()).unwrap();
    assert_eq!(scans[0].code.details, Details::new("Tides", "First Author", "signed"));
}

#[test]
fn a_migration_is_applied_whole_or_not_at_all() {
    let (_folder, path) = scratch();
    let mut db = version_1(&path);
    let step = "ALTER TABLE scans ADD COLUMN note TEXT";
    let notes = |db: &Connection| {
        db.query_row("SELECT count(*) FROM scans WHERE note IS NULL", [], |r| r.get::<_, i32>(0))
    };

    assert!(schema::prepare(&mut db, &[schema::MIGRATIONS[0], step, "NOT SQL"], LOCK_TIMEOUT).is_err());
    assert!(notes(&db).is_err());
    schema::prepare(&mut db, &[schema::MIGRATIONS[0], step], LOCK_TIMEOUT).unwrap();
    assert_eq!(notes(&db).unwrap(), 4);
}

#[test]
fn a_newer_database_is_left_alone() {
    let (_folder, path) = scratch();
    version_1(&path).pragma_update(None, "user_version", 99).unwrap();
    assert_refused_untouched(&path, "newer barlens");
}

#[test]
fn another_programs_database_is_left_alone() {
    let (_folder, path) = scratch();
    Connection::open(&path).unwrap().execute_batch("CREATE TABLE recipes (name)").unwrap();
    assert_refused_untouched(&path, "another program");
}

#[test]
fn a_damaged_database_is_left_alone() {
    let (_folder, path) = scratch();
    {
        let store = Store::open(Some(&path)).unwrap();
        store.add(&store.list_or_new("a").unwrap(), &vec![Code::typed("some text"); 2000]).unwrap();
    }
    let whole = fs::read(&path).unwrap();
    let mut blotted = whole.clone();
    blotted[whole.len() / 2..][..8192].fill(0xff);
    for damaged in [&b"x"[..], &[b'x'; 5000], &whole[..whole.len() / 2], &blotted] {
        fs::write(&path, damaged).unwrap();
        assert_refused_untouched(&path, "damaged");
    }
}

#[test]
fn a_full_disk_fails_the_write_and_keeps_the_rest() {
    let (_folder, path) = scratch();
    let store = Store::open(Some(&path)).unwrap();
    let list = store.list_or_new("a").unwrap();
    store.add(&list, &[Code::typed("kept")]).unwrap();
    store.db.pragma_update(None, "max_page_count", 1).unwrap();

    let error = store.add(&list, &[Code::typed("small"), Code::typed(&"x".repeat(50_000))]).unwrap_err();
    assert!(error.to_string().contains("disk is full"), "{error}");
    assert_eq!(texts(&store.reopen().unwrap(), "a"), ["kept"]);
}

#[test]
fn copies_that_start_together_share_one_list() {
    let (_folder, path) = scratch();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                let store = Store::open(Some(&path)).unwrap();
                let list = store.list_or_new("shared").unwrap();
                (0..10).for_each(|_| store.add(&list, &[Code::typed("x")]).unwrap());
            });
        }
    });
    assert_eq!(texts(&Store::open(Some(&path)).unwrap(), "shared").len(), 40);
}

#[test]
fn names_and_values_stay_text_in_a_query() {
    let store = Store::in_memory();
    let text = "x'); DROP TABLE scans; --";
    store.add(&store.list_or_new(text).unwrap(), &[Code::typed(text)]).unwrap();
    assert_eq!(texts(&store, text), [text]);
}

#[test]
fn a_rename_never_merges_or_blanks_a_list() {
    let store = Store::in_memory();
    store.list_or_new("Attic").unwrap();
    let mut list = store.list_or_new("Cellar").unwrap();
    assert!(matches!(store.rename(&mut list, "attic"), Err(StoreError::NameTaken(_))));
    assert!(matches!(store.rename(&mut list, "  "), Err(StoreError::BadName)));
    store.rename(&mut list, "CELLAR").unwrap();
    assert_eq!(store.list("cellar").unwrap().name, "CELLAR");
}

#[test]
fn only_an_empty_list_is_deleted() {
    let store = Store::in_memory();
    let (empty, used) = (store.list_or_new("empty").unwrap(), store.list_or_new("used").unwrap());
    store.add(&used, &[Code::typed("x")]).unwrap();
    assert!(store.delete_if_empty(&empty).unwrap() && !store.delete_if_empty(&used).unwrap());
    let error = store.add(&empty, &[Code::typed("x")]).unwrap_err();
    assert!(error.to_string().contains("no longer has this list"), "{error}");
}

#[test]
fn a_name_is_the_same_in_any_case_and_alphabet() {
    let store = Store::in_memory();
    let (list, mut other) = (store.list_or_new("Étagère").unwrap(), store.list_or_new("Cave").unwrap());
    assert_eq!(store.list_or_new("étagère").unwrap(), list);
    assert!(matches!(store.rename(&mut other, "ÉTAGÈRE"), Err(StoreError::NameTaken(_))));
}

#[test]
fn stored_names_that_differ_only_in_case_are_both_reached() {
    let store = Store::in_memory();
    store.db.execute_batch("INSERT INTO lists (name) VALUES ('Été'), ('été')").unwrap();
    assert_eq!(["Été", "été"].map(|name| store.list(name).unwrap().name), ["Été", "été"]);
}
