import pytest

FILES = {
    "path.txt": "a b\nb c\nc d\ne\n",
    "cycle.txt": "a b\nb c\nc d\nd e\ne a\n",
    "weights.txt": "a 0.25\nb 3\nc 2.5\nd 0.5\n",
    "keep.txt": "b\nc\n",
    "all.txt": "a\nb\nc\n",
    "spans.bed": "# peaks\nchr1\t0\t6\tp\nchr1\t5\t10\tq\nchr1\t9\t14\tr\nchr2\t0\t6\ts\n",
    "trips.csv": "id,out,back,room\n1,0,5,x\n2,5,9,x\n3,9,12,x\n4,5,9,y\n",
    "many.g6": "Bg\nBw\nDhc\n",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return tmp_path
