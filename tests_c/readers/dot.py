"""Has dot lay out the sample's graphs, and checks the text that it draws."""
import json
import subprocess
import unittest
from xml.etree import ElementTree

HOSTILE = r'"q\"b\\N\n\x1b[31m\xff&lt;}é\u202e"'


def render(name, language):
    done = subprocess.run(["dot", f"-T{language}", name], capture_output=True, check=True)
    assert not done.stderr, done.stderr
    return done.stdout


def drawn(item):
    return "\n".join(step["text"] for step in item.get("_ldraw_", []) if step["op"] == "T")


def read(name):
    """The labels of the nodes, and each edge as the labels of its tail, itself and its head."""
    graph = json.loads(render(name, "json"))
    nodes = [drawn(node) for node in graph["objects"]]
    return nodes, [(nodes[e["tail"]], drawn(e), nodes[e["head"]]) for e in graph.get("edges", [])]


class Graphs(unittest.TestCase):
    def test_the_graph_of_a_value_is_just_what_it_reaches(self):
        nodes, edges = read("document.dot")
        document, button = nodes[0], 'host object "Button"'
        self.assertTrue(document.startswith('object "Pocket" {'), document)
        self.assertEqual(len(nodes), 5)
        self.assertCountEqual(edges, [
            (document, f"[{HOSTILE}]", "array of 3"),
            (document, '(trace of "Pocket")', button),
            (button, "(enum_refs)", document),
            ("array of 3", "[1]", f"string {HOSTILE}"),
            ("array of 3", "[2]", "weak reference"),
            ("weak reference", "(weak)", document),
        ])

    def test_a_small_value_is_one_node(self):
        self.assertEqual(read("small.dot"), (["integer 7"], []))

    def test_the_graph_of_a_heap_has_its_roots_and_its_garbage(self):
        _, edges = read("heap.dot")
        self.assertIn(("Realm", "", "object {document, window}"), edges)
        self.assertIn(("object {garbage}", ".garbage", "object {garbage}"), edges)
        self.assertEqual([edge[1:] for edge in edges if edge[0] == "Held by the host"],
                         [("with 1 reference that no object reports", f"host object {HOSTILE}")])
        held = [edge for edge in edges if edge[2] == 'string "held"']
        self.assertEqual(len(held), 30)
        self.assertRegex(held[0][1], r"^made by tn_string at sample\.c:\d+ \(hold_some\)$")

    def test_host_text_stays_text_in_a_picture(self):
        texts = list(ElementTree.fromstring(render("heap.dot", "svg")).itertext())
        self.assertIn(f"string {HOSTILE}", texts)


unittest.main()
