use super::*;

fn held(file: &OutputFile) -> String {
    io::read_to_string(file.read_back().unwrap().unwrap()).unwrap()
}

#[test]
fn a_file_is_continued_after_what_is_kept_and_stays_locked() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["runs.csv", "runs.csv.gz"] {
        let claim = || OutputFile::claim(&folder.path().join(name), Content::Csv, &[]);
        let mut file = claim().unwrap();
        file.write_whole(&b"one\ntwo\nthr"[..]).unwrap();
        assert_eq!(held(&file), "one\ntwo\nthr");
        let backups = [file.back_up().unwrap(), file.back_up().unwrap()];
        assert!(backups[1].ends_with(format!("{name}.2")));
        assert_eq!(
            fs::read(&backups[0]).unwrap().len(),
            fs::metadata(&file.path).unwrap().len() as usize
        );

        let mut sink = file.stream_after(8).unwrap();
        sink.write_all(b"three\n").and_then(|()| sink.finish()).unwrap();
        assert_eq!(held(&file), "one\ntwo\nthree\n");
        assert!(format!("{:?}", claim().unwrap_err()).contains("locked"));
    }
}

#[test]
fn a_file_whose_name_and_packing_disagree_is_continued_too() {
    let folder = tempfile::tempdir().unwrap();
    for names in [["a.csv.gz", "a.csv"], ["b.csv", "b.csv.gz"]] {
        let [old, new] = names.map(|name| folder.path().join(name));
        let claim = |path| OutputFile::claim(path, Content::Csv, &[]).unwrap();
        claim(&old).write_whole(&b"one\ntw"[..]).unwrap();
        fs::copy(&old, &new).unwrap();
        let mut file = claim(&new);
        let mut sink = file.stream_after(4).unwrap();
        sink.write_all(b"two\n").and_then(|()| sink.finish()).unwrap();
        assert_eq!(held(&file), "one\ntwo\n");
    }
}

#[test]
fn content_that_fails_half_way_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plot.svg");
    let damaged_gzip = gunzipped(&b"\x1f\x8bnot what must follow"[..]).unwrap();
    let mut file = OutputFile::claim(&path, Content::Svg, &[]).unwrap();
    file.write_whole(b"<svg".chain(damaged_gzip)).unwrap_err();
    drop(file);
    assert!(!path.exists());
}
