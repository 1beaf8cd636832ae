"""The explorer's text in English and in Brazilian Portuguese."""

from platefem.errors import ModelError

# Each group's unit and fields.
FIELD_GROUPS = {
    "displacements": ("mm", ("uz", "ux", "uy", "u")),
    "moments": ("kN·m/m", ("mxx", "myy", "mxy", "m1", "m2")),
    "wood_armer": ("kN·m/m", ("mx_bottom", "my_bottom", "mx_top", "my_top")),
    "shears": ("kN/m", ("vx", "vy")),
    "membrane": ("kN/m", ("nxx", "nyy", "nxy")),
}

_WORDS = {
    "language": ("en", "pt-BR"),
    "decimal": (".", ","),
    "title": ("Explore the results", "Explorar os resultados"),
    "level": ("Level or wall", "Pavimento ou parede"),
    "result": ("Case or combination", "Caso ou combinação"),
    "field": ("Field", "Grandeza"),
    "names": ("Show names", "Mostrar nomes"),
    "floor": ("Levels", "Pavimentos"),
    "plane": ("Levels", "Níveis"),
    "wall": ("Walls", "Paredes"),
    "cases": ("Load cases", "Casos de carregamento"),
    "combinations": ("Combinations", "Combinações"),
    "displacements": ("Displacements", "Deslocamentos"),
    "moments": ("Moments", "Momentos"),
    "wood_armer": ("Wood-Armer moments", "Momentos de Wood-Armer"),
    "shears": ("Shears", "Forças cortantes"),
    "membrane": ("Forces in the plane", "Forças no plano"),
    "uz": ("deflection, up positive", "deslocamento vertical, positivo para cima"),
    "ux": ("displacement along x", "deslocamento em x"),
    "uy": ("displacement along y", "deslocamento em y"),
    "u": ("total displacement", "deslocamento total"),
    "mxx": ("moment on bars along x", "momento fletor, armadura em x"),
    "myy": ("moment on bars along y", "momento fletor, armadura em y"),
    "mxy": ("twisting moment", "momento volvente"),
    "m1": ("largest principal moment", "momento principal máximo"),
    "m2": ("smallest principal moment", "momento principal mínimo"),
    "mx_bottom": ("bottom bars along x", "armadura inferior em x"),
    "my_bottom": ("bottom bars along y", "armadura inferior em y"),
    "mx_top": ("top bars along x", "armadura superior em x"),
    "my_top": ("top bars along y", "armadura superior em y"),
    "vx": ("shear on a section normal to x", "força cortante na seção normal a x"),
    "vy": ("shear on a section normal to y", "força cortante na seção normal a y"),
    "nxx": ("force along x, tension positive", "força normal em x, tração positiva"),
    "nyy": ("force along y, tension positive", "força normal em y, tração positiva"),
    "nxy": ("shear in the plane", "força tangencial no plano"),
    "min": ("min", "mín."),
    "max": ("max", "máx."),
    "everywhere": ("everywhere", "em todos os pontos"),
    "along_wall": ("along the wall (m)", "ao longo da parede (m)"),
    "read_at": ("Read the node nearest to", "Ler o nó mais próximo de"),
    "deformed": ("Deformed structure", "Estrutura deformada"),
    "scale": ("Deformation", "Deformação"),
    "times": ("times", "vezes"),
    "turn": ("Turn", "Girar"),
    "floor_note": (
        "Point at the map to read a node, on either side of a beam. Drag to zoom; double-click to "
        "zoom out. Sagging moments are positive.",
        "Aponte para o mapa para ler um nó, de cada lado de uma viga. Arraste para ampliar; clique "
        "duas vezes para voltar. Momentos positivos tracionam a face inferior.",
    ),
    "plane_note": (
        "Point at the map to read a node. Forces and moments are in each area's own axes.",
        "Aponte para o mapa para ler um nó. Os esforços estão nos eixos locais de cada área.",
    ),
    "wall_note": (
        "The wall is unfolded and seen from the right of its path. For forces and moments, x is "
        "horizontal, y is vertical and the bottom is the far face. Displacements are global.",
        "A parede está planificada e é vista pela direita do seu traçado. Nos esforços, x é "
        "horizontal, y é vertical e a face inferior é a de trás. Os deslocamentos são globais.",
    ),
    "clipped_note": (
        "The darkest colour takes in every value beyond the key.",
        "A cor mais escura abrange todos os valores além da legenda.",
    ),
    "peak_note": (
        "A peak at a point support or a re-entrant corner grows as the mesh is refined.",
        "Picos em apoios pontuais e cantos reentrantes crescem com o refinamento da malha.",
    ),
    "singular": ("singular", "singular"),
    "singular_note": (
        "A singular value grows as the mesh is refined. Do not design for it.",
        "Um valor singular cresce com o refinamento da malha. Não o use no dimensionamento.",
    ),
    "space_note": (
        "Drag to rotate; point to read a value. Diamonds mark min and max.",
        "Arraste para girar; aponte para ler um valor. Losangos marcam o mínimo e o máximo.",
    ),
    "axes_note": (
        "Forces and moments in walls and shells are in their own axes.",
        "Os esforços em paredes e cascas estão nos seus eixos locais.",
    ),
    "bar_note": (
        "Along a bar, min and max are those of the points drawn.",
        "Ao longo de uma barra, o mínimo e o máximo são os dos pontos desenhados.",
    ),
    "thinned_note": (
        "To turn quickly, floors are drawn here on a grid of {} m, each point with the value of "
        "largest size around it. The plan, min and max use every node.",
        "Para girar com rapidez, os pavimentos são desenhados aqui em uma grade de {} m, cada "
        "ponto com o valor de maior módulo ao seu redor. A planta, o mínimo e o máximo usam todos "
        "os nós.",
    ),
    "no_webgl": (
        "The deformed structure cannot be drawn: WebGL is off or missing in this browser.",
        "A estrutura deformada não pode ser desenhada: o WebGL está desativado ou ausente neste "
        "navegador.",
    ),
    "no_script": (
        "This view needs JavaScript.",
        "Esta visualização precisa de JavaScript.",
    ),
    "failed": (
        "The results could not be drawn. This view needs a browser from 2023 or later.",
        "Não foi possível desenhar os resultados. É preciso um navegador de 2023 ou posterior.",
    ),
    # The buttons of plotly.js, under its own names.
    "Zoom": ("Zoom", "Ampliar região"),
    "Pan": ("Pan", "Mover"),
    "Zoom in": ("Zoom in", "Ampliar"),
    "Zoom out": ("Zoom out", "Reduzir"),
    "Autoscale": ("Show all", "Mostrar tudo"),
    "Turntable rotation": ("Rotate", "Girar"),
    "Reset camera to last save": ("Reset the view", "Restaurar a vista"),
}


def words_in(language: str) -> dict[str, str]:
    column = {"en": 0, "pt": 1, "pt-br": 1}.get(str(language).lower().replace("_", "-"))
    if column is None:
        raise ModelError(f'unknown language "{language}"; use "en" or "pt-BR"')
    return {key: texts[column] for key, texts in _WORDS.items()}
