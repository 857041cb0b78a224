"""assemble.py FOLDER SEED SIZE [NAME...]: the systems of the application suite. make-systems runs it."""
import os, sys, zlib
import getfem as gf
import numpy as np
import scipy.sparse as sp
from numpy import cos, pi, sin
from scipy.ndimage import gaussian_filter

folder, seed, scale, wanted = sys.argv[1], int(sys.argv[2]), float(sys.argv[3]), sys.argv[4:]
gf.util_trace_level(0)
gf.util_warning_level(0)
systems = {}
LEFT, RIGHT, FRONT, BACK, BOTTOM, TOP = range(1, 7)  # The faces of the unit box, before it is shaped.
HEX2, HEX3, QUAD1, QUAD2 = (f'IM_GAUSS_PARALLELEPIPED({d},{k})' for d, k in [(3, 3), (3, 5), (2, 1), (2, 3)])


def system(make):
    systems[make.__name__] = make


def about(value, spread=0.15):
    return value * rng.uniform(1 - spread, 1 + spread)


def cells(*counts):
    return [max(2, round(count * scale ** (1 / len(counts)))) for count in counts]


def box(counts, shape, simplices=False):
    """The unit box, mapped by `shape`. The inner nodes of simplices are shaken."""
    mesh = gf.Mesh('regular simplices' if simplices else 'cartesian Q1', *[np.linspace(0, 1, n + 1) for n in counts])
    for axis, direction in enumerate(np.eye(len(counts))):
        mesh.set_region(2 * axis + 1, mesh.outer_faces_with_direction(-direction, 0.01))
        mesh.set_region(2 * axis + 2, mesh.outer_faces_with_direction(direction, 0.01))
    points = mesh.pts()
    if simplices:
        points = points + (abs(points - 0.5) < 0.5 - 1e-9) * rng.uniform(-0.17, 0.17, points.shape) / np.c_[counts]
    mesh.set_pts(np.array(shape(*points)))
    return mesh


def sheet(counts, shape, triangles=False):
    """The unit square, mapped into the plane or into space. Edges that meet are joined."""
    s, t = np.meshgrid(*[np.linspace(0, 1, n + 1) for n in counts], indexing='ij')
    p = np.array(shape(s, t))
    a, b, c, d = (q.reshape(len(p), -1) for q in (p[:, :-1, :-1], p[:, 1:, :-1], p[:, :-1, 1:], p[:, 1:, 1:]))
    mesh = gf.Mesh('empty', len(p))
    if triangles:
        flip = rng.random(a.shape[1]) < 0.5
        halves = np.where(flip, [a, b, c], [a, b, d]), np.where(flip, [b, d, c], [a, d, c])
        mesh.add_convex(gf.GeoTrans('GT_PK(2,1)'), np.stack(halves, -1).reshape(3, len(p), -1).transpose(1, 0, 2))
    else:
        mesh.add_convex(gf.GeoTrans('GT_QK(2,1)'), np.stack([a, b, c, d], 1))
    return mesh


def space(mesh, degree, components=1, broken=False):
    fem = gf.MeshFem(mesh, components)
    fem.set_classical_discontinuous_fem(degree) if broken else fem.set_classical_fem(degree)
    return fem


def noise(points, length):
    """A random field of variance 1, with this correlation length."""
    waves = rng.normal(size=(40, len(points))) / length
    return sum(cos(wave @ points + rng.uniform(0, 2 * pi)) for wave in waves) / 20 ** 0.5


class Problem:
    """Unknowns are numbered field by field, in the order given; a vector's components are interleaved."""

    def __init__(self, mesh, rule, **fields):
        self.mesh, self.rule, self.fields, self.model = mesh, rule, fields, gf.Model('real')
        for name, fem in fields.items():
            self.model.add_fem_variable(name, fem)

    def data(self, **values):
        for name, value in values.items():
            if callable(value):  # Of the cells' centres.
                fem = space(self.mesh, 0, broken=True)
                self.model.add_initialized_fem_data(name, fem, value(fem.basic_dof_nodes()))
            else:
                self.model.add_initialized_data(name, value)

    def add(self, form, region=-1, rule=None):
        self.model.add_nonlinear_term(gf.MeshIm(self.mesh, gf.Integ(rule or self.rule)), form, region)

    def rows(self, name, *regions, component=None):
        fem = self.fields[name]
        local = np.unique(np.concatenate([fem.basic_dof_on_region(region) for region in regions]))
        if component is not None:
            local = local[local % fem.qdim() == component]
        return local + sum(self.fields[f].nbdof() for f in list(self.fields)[:list(self.fields).index(name)])

    def assemble(self):
        """The Jacobian, and minus the residual."""
        self.model.assembly('build_all')
        tangent = self.model.tangent_matrix()
        tangent.to_csc()
        starts, indices = tangent.csc_ind()
        A = sp.csc_matrix((tangent.csc_val(), indices, starts), shape=tuple(tangent.size())).tocsr()
        order = np.concatenate([first + np.arange(n) for first, n in map(self.model.interval_of_variable, self.fields)])
        return A[order][:, order], self.model.rhs()[order]


def eliminate(A, b, fixed, modes=None):
    free = np.setdiff1d(np.arange(len(b)), fixed)
    return A[free][:, free], b[free], None if modes is None else modes[free]


def identity_rows(A, b, fixed, modes=None):
    free = np.ones(len(b))
    free[fixed] = 0
    A = sp.diags(free) @ A @ sp.diags(free) + sp.diags(1 - free)
    A.eliminate_zeros()
    return A, free * b, modes


def rigid_motions(nodes, turns=False):
    """Six columns. A node has three shifts, and with `turns` also three rotations."""
    modes = np.zeros((nodes.shape[1], 6 if turns else 3, 6))
    for axis, direction in enumerate(np.eye(3)):
        modes[:, axis, axis] = 1
        modes[:, :3, 3 + axis] = np.cross(direction, nodes.T - nodes.mean(1))
        modes[:, 3:, 3 + axis] = direction if turns else 0
    return modes.reshape(-1, 6)


def solid(mesh, degree, rule, young, poisson):
    problem = Problem(mesh, rule, u=space(mesh, degree, 3))
    problem.data(E=young, la=poisson / (1 + poisson) / (1 - 2 * poisson), mu=0.5 / (1 + poisson))
    problem.add('(E*la*Div_u*Id(3) + E*mu*(Grad_u + Grad_u\')):Grad_Test_u')
    return problem, rigid_motions(problem.fields['u'].basic_dof_nodes()[:, ::3])


@system
def bracket():
    """A steel quarter ring of trilinear bricks, clamped at one end and pulled sideways at the other."""
    radius, width = about(0.06), about(0.05)
    mesh = box(cells(54, 18, 18), lambda x, y, z: (
        (radius + 0.04 * y) * sin(pi / 2 * x), (radius + 0.04 * y) * cos(pi / 2 * x), width * z * (1 - 0.3 * x)))
    problem, modes = solid(mesh, 1, HEX2, 2.1e11, about(0.3, 0.05))
    problem.add('-[1e6, 0, 2e6].Test_u', RIGHT)
    return eliminate(*problem.assemble(), problem.rows('u', LEFT), modes)


@system
def pier():
    """A tapered concrete pier of 27-node bricks, under its weight and a side pressure."""
    height, taper = about(6), about(0.3)
    mesh = box(cells(9, 8, 17), lambda x, y, z: (3 * (x - 0.5) * (1 - taper * z), 2 * (y - 0.5) * (1 - taper * z), height * z))
    problem, modes = solid(mesh, 2, HEX3, 3e10, about(0.2))
    problem.add('2.4e4*Test_u(3)')
    problem.add('1e4*Normal.Test_u', LEFT)
    return identity_rows(*problem.assemble(), problem.rows('u', BOTTOM), modes)


@system
def rubber():
    """A rubber mount of 10-node tetrahedra with Poisson's ratio 0.49, pressed and sheared."""
    waist = about(0.2)
    mesh = box(cells(12, 12, 10), lambda x, y, z: (
        50 * (x - 0.5) * (1 - waist * sin(pi * z)), 50 * (y - 0.5) * (1 - waist * sin(pi * z)), 40 * z), True)
    problem, modes = solid(mesh, 2, 'IM_TETRAHEDRON(2)', about(5), 0.49)
    problem.add('-[0.02, 0, -0.1].Test_u', TOP)
    return eliminate(*problem.assemble(), problem.rows('u', BOTTOM), modes)


@system
def elbow():
    """Half a pipe bend with a thin wall, three bricks thick. Its plane of symmetry removes single unknowns of nodes."""
    bend, wall = about(300), about(6)
    def shape(x, y, z):
        r = 100 + wall * z
        return (bend + r * cos(pi * y)) * sin(pi / 2 * x), (bend + r * cos(pi * y)) * cos(pi / 2 * x), r * sin(pi * y)
    problem, modes = solid(box(cells(90, 50, 3), shape), 1, HEX2, 2.1e5, 0.3)
    problem.add('2*Normal.Test_u', BOTTOM)
    problem.add('-5*Test_u(1)', RIGHT)
    return eliminate(*problem.assemble(), np.r_[problem.rows('u', LEFT), problem.rows('u', FRONT, BACK, component=2)], modes)


@system
def shell():
    """A doubly curved Reissner-Mindlin roof of quadrilaterals: three shifts and three rotations at each node."""
    rise, sag = about(3), about(1)
    mesh = sheet(cells(110, 90), lambda s, t: (25 * s, 20 * t, 4 * rise * t * (1 - t) - 4 * sag * s * (1 - s)))
    problem = Problem(mesh, QUAD2, u=space(mesh, 1, 3), r=space(mesh, 1, 3))
    problem.data(t=about(0.08), la=3e10 * 0.2 / 0.96, mu=3e10 / 2.4,
                 zx=lambda p: -4 * sag * (1 - 2 * p[0] / 25) / 25, zy=lambda p: 4 * rise * (1 - 2 * p[1] / 20) / 20)
    problem.model.add_macro('n', 'Normalized([-zx, -zy, 1])')
    problem.model.add_macro('P', '(Id(3) - n@n)')
    problem.model.add_macro('W', '[0, n(3), -n(2); -n(3), 0, n(1); n(2), -n(1), 0]')  # W*r is r x n.
    problem.model.add_macro('stress(G)', '(la*Trace(G)*P + mu*(G + G\'))')
    shear = '5/6*mu*t*(Grad_u\'*n + W*r).(Grad_Test_u\'*n + W*Test_r)'
    drill = 'mu*t*(n.r + 0.5*W:Grad_u)*(n.Test_r + 0.5*W:Grad_Test_u)'
    problem.add('t*stress(P*Grad_u):Grad_Test_u + pow(t,3)/12*stress(W*Grad_r):(W*Grad_Test_r) + 2.4e4*t*Test_u(3)')
    problem.add(f'0.01*{shear} + 0.001*{drill}')  # Against hourglass modes, and for the rotation about the normal.
    problem.add(f'0.99*{shear}', rule=QUAD1)
    A, b = problem.assemble()
    nodes = problem.fields['u'].basic_dof_nodes()[:, ::3]
    order = np.arange(len(b)).reshape(2, -1, 3).transpose(1, 0, 2).ravel()
    clamped = np.repeat(abs(nodes[1] - 10) > 10 - 1e-9, 6)
    return eliminate(A[order][:, order], b[order], np.flatnonzero(clamped), rigid_motions(nodes, True))


@system
def boundarylayer():
    """The pressure equation round an elliptic wing. The quadrilaterals at the wall are up to 1000 times as long as high."""
    counts, thickness = cells(600, 250), about(0.2)
    growth = about(10.5, 0.02)
    def shape(s, t):
        r = np.arctanh(thickness) + 3.5 * np.expm1(growth * t) / np.expm1(growth) + 2.5e-3 * t
        return np.cosh(r) * cos(2 * pi * s), np.sinh(r) * sin(2 * pi * s)
    mesh = sheet(counts, shape)
    problem = Problem(mesh, QUAD2, p=space(mesh, 1))
    problem.data(f=lambda p: noise(p, 0.3) * np.exp(-(p ** 2).sum(0) / 4))
    problem.add('Grad_p.Grad_Test_p - f*Test_p')
    distance = np.hypot(*problem.fields['p'].basic_dof_nodes())
    return eliminate(*problem.assemble(), np.flatnonzero(distance > 0.99 * distance.max()))


@system
def reservoir():
    """Pressure in a layered reservoir with channels, like SPE10: two-point fluxes, flat cells, and five wells."""
    counts, steps = cells(60, 100, 30), (20, 10, 2)
    def field(*lengths):
        values = gaussian_filter(rng.normal(size=counts), [l * scale ** (1 / 3) for l in lengths])
        return values / values.std()
    channel, lower = abs(field(3, 12, 0.5)) < 0.4, np.arange(counts[2]) >= 0.4 * counts[2]
    k = 10 ** np.where(lower, np.where(channel, 2.8, -1) + 0.6 * field(1, 2, 0.3), 1.2 + 1.1 * field(3, 6, 0.4))
    permeability = k, k, k * np.where(lower & ~channel, 1e-3, 0.3)
    index, A = np.arange(k.size).reshape(counts[::-1]).T, 0
    for axis, step in enumerate(steps):
        i, c = np.moveaxis(index, axis, 0), np.moveaxis(permeability[axis], axis, 0)
        flux = np.prod(steps) / step ** 2 * 2 / (1 / c[1:] + 1 / c[:-1])
        A = A + sp.csr_matrix((flux.ravel(), (i[1:].ravel(), i[:-1].ravel())), shape=(k.size, k.size))
    A, wells, b = A + A.T, np.zeros(k.size), np.zeros(k.size)
    for x, y, pressure in [(0, 0, 0), (-1, 0, 0), (0, -1, 0), (-1, -1, 0), (counts[0] // 2, counts[1] // 2, 6000)]:
        wells[index[x, y]] = 2 * pi * steps[2] * k[x, y] / np.log(0.14 * np.hypot(*steps[:2]) / 0.4)
        b[index[x, y]] = pressure * wells[index[x, y]]
    return sp.diags(A @ np.ones(k.size) + wells) - A, b, None


@system
def convection():
    """Heat carried through a bent duct, with trilinear bricks and streamline diffusion. The cell Peclet number is about 1."""
    counts, bend = cells(80, 36, 36), about(0.2)
    mesh = box(counts, lambda x, y, z: (2.5 * x, y + bend * sin(2.5 * x), z))
    problem = Problem(mesh, HEX2, T=space(mesh, 1))
    problem.data(k=about(0.5 / 32), bend=bend, f=lambda p: np.exp(noise(p, 0.2)), h=2.5 / counts[0])
    problem.model.add_macro('Y', '(X(2) - bend*sin(X(1)))')
    problem.model.add_macro('w', '(36*Y*(1 - Y)*X(3)*(1 - X(3))*[1, bend*cos(X(1)), 0])')
    problem.add('k*Grad_T.Grad_Test_T + (w.Grad_T - f)*(Test_T + w.Grad_Test_T/sqrt(4*w.w/sqr(h) + sqr(12*k/sqr(h))))')
    return eliminate(*problem.assemble(), problem.rows('T', LEFT, BOTTOM))


@system
def stokes():
    """Creeping flow through a narrowed duct, driven by pressure, with Taylor-Hood tetrahedra."""
    neck = about(0.3)
    mesh = box(cells(24, 9, 9), lambda x, y, z: (3 * x, (y - 0.5) * (1 - neck * sin(pi * x) ** 2), z), True)
    problem = Problem(mesh, 'IM_TETRAHEDRON(2)', u=space(mesh, 2, 3), p=space(mesh, 1))
    problem.add('(Grad_u + Grad_u\'):Grad_Test_u - p*Div_Test_u - Div_u*Test_p')
    problem.add('Normal.Test_u', LEFT)
    return eliminate(*problem.assemble(), problem.rows('u', FRONT, BACK, BOTTOM, TOP))


@system
def biot():
    """A time step of consolidation under a strip footing on sand and clay, in SI units, with Taylor-Hood triangles."""
    top, bottom = about(15, 0.1), about(9)
    mesh = box(cells(120, 64), lambda x, y: (40 * x * (0.5 + 0.5 * x), 20 * y * (1.5 - 0.5 * y)), True)
    problem = Problem(mesh, 'IM_TRIANGLE(2)', u=space(mesh, 2, 2), p=space(mesh, 1))
    clay = lambda p: (p[1] > bottom + 0.05 * p[0]) & (p[1] < top)
    problem.data(mu=lambda p: np.where(clay(p), 2e6, 2e7), dt=3600, storage=1.5e-10,
                 mobility=lambda p: np.where(clay(p), 1e-13, 1e-9) * np.exp(0.5 * noise(p, 3)))
    problem.add('(1.5*mu*Div_u*Id(2) + mu*(Grad_u + Grad_u\')):Grad_Test_u - p*Div_Test_u'
                '+ (Div_u + storage*p)*Test_p + dt*mobility*Grad_p.Grad_Test_p')
    problem.add('1e5*Heaviside(4 - X(1))*Test_u(2)', BACK)
    fixed = np.r_[problem.rows('u', FRONT), problem.rows('u', LEFT, RIGHT, component=0), problem.rows('p', BACK)]
    return eliminate(*problem.assemble(), fixed)


@system
def phasefield():
    """A Newton step of the Cahn-Hilliard equation while the phases coarsen, with linear triangles."""
    counts = cells(220, 220)
    mesh = box(counts, lambda x, y: (x, y), True)
    problem = Problem(mesh, 'IM_TRIANGLE(3)', c=space(mesh, 1), m=space(mesh, 1))
    width = 1.5 / counts[0]
    problem.data(kappa=width ** 2, dt=about(2) * width ** 2)
    problem.model.set_variable('c', np.tanh(6 * noise(problem.fields['c'].basic_dof_nodes(), 9 * width)))
    problem.model.add_initialized_fem_data('before', problem.fields['c'], problem.model.variable('c'))
    problem.add('(c - before)*Test_c + dt*Grad_m.Grad_Test_c + (m - pow(c,3) + c)*Test_m - kappa*Grad_c.Grad_Test_m')
    return *problem.assemble(), None


def write(path, kind, sizes, line, *columns):
    with open(path + '.part', 'w') as out:
        print('%%MatrixMarket matrix', kind, 'real general', file=out)
        print(*sizes, file=out)
        for first in range(0, len(columns[0]), 100000):
            out.writelines(map(line.__mod__, zip(*[column[first:first + 100000].tolist() for column in columns])))
    os.replace(path + '.part', path)


if set(wanted) - set(systems):
    sys.exit('The systems are: ' + ' '.join(systems))
os.makedirs(f'{folder}/modes', exist_ok=True)
for name in wanted or systems:
    if os.path.exists(f'{folder}/{name}.mtx'):
        continue
    rng = np.random.default_rng([seed, zlib.crc32(name.encode())])
    A, b, modes = systems[name]()
    A = sp.csr_matrix(A).sorted_indices().tocoo()
    if modes is not None:
        write(f'{folder}/modes/{name}.mtx', 'array', modes.shape, '%.16g\n', modes.T.ravel())
    write(f'{folder}/{name}_b.mtx', 'array', (len(b), 1), '%.16g\n', b)
    write(f'{folder}/{name}.mtx', 'coordinate', (*A.shape, A.nnz), '%d %d %.16g\n', A.row + 1, A.col + 1, A.data)
    print(f'Made {name}: {A.shape[0]} rows, {A.nnz} entries', flush=True)
