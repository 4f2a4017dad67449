"""Random rung networks, written out in both notations and evaluated in plain Python."""

from hypothesis import strategies as st

INPUTS = [f"X{n}" for n in range(6)]
COILS = [f"R{n}" for n in range(4)]

conditions = st.recursive(
    st.sampled_from(INPUTS + COILS),
    lambda inner: st.one_of(
        st.tuples(st.sampled_from(["not", "rise", "fall"]), inner),
        st.tuples(st.sampled_from(["and", "or"]), inner, inner),
    ),
    max_leaves=10,
)
networks = st.lists(conditions, min_size=1, max_size=len(COILS))


def as_expression(node):
    if isinstance(node, str):
        return node
    form = {"not": "!{}", "rise": "rise({})", "fall": "fall({})", "and": "({} & {})"}
    return form.get(node[0], "({} | {})").format(*map(as_expression, node[1:]))


def as_list(node):
    if isinstance(node, str):
        return f"ST {node}\n"
    last = {"not": "/", "rise": "DF", "fall": "DF/", "and": "ANS", "or": "ORS"}[node[0]]
    return "".join(map(as_list, node[1:])) + f"{last}\n"


def one_line_program(network):
    return "\n".join(f"{as_expression(node)} -> OT {COILS[n]}" for n, node in enumerate(network))


def list_program(network):
    return "".join(f"{as_list(node)}OT {COILS[n]}\n" for n, node in enumerate(network))


def evaluate(node, bits, before, path):
    """``before`` keeps each edge's last input, by its path in the network."""
    if isinstance(node, str):
        return bits[node]
    kind = node[0]
    values = [evaluate(each, bits, before, (*path, n)) for n, each in enumerate(node[1:])]
    if kind in ("rise", "fall"):
        last, before[path] = before.get(path, values[0]), values[0]
        return values[0] != last and values[0] == (kind == "rise")
    return {"not": not values[0], "and": all(values), "or": any(values)}[kind]
