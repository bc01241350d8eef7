// SPDX-License-Identifier: GPL-2.0-or-later
/* Where the HTML report draws a measurement. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "report/html.h"
#include "unit.h"

/* Places are written with two decimals. */
#define ROUNDING_PERCENT 0.02

static char *draw(const struct measurement *m)
{
	size_t len;
	char *svg;
	FILE *out = open_memstream(&svg, &len);

	html_plot(out, m, measurement_verdict(m));
	fclose(out);
	return svg;
}

static double attribute(const char *svg, const char *element, const char *name)
{
	const char *at = strstr(svg, element);

	ck_assert_msg(at && strstr(at, name), "no %s in %s", element, svg);
	return strtod(strstr(at, name) + strlen(name), NULL);
}

static double random_figure(double scale)
{
	return ((double)rand_range(0, 40) - 20) * scale;
}

START_TEST(point_is_in_the_allowed_band_only_if_the_value_is)
{
	for (int round = 0; round < 2000; round++) {
		double scale = pow(10, (double)rand_range(0, 18) - 9), from, to, x;
		struct measurement m = { "etu", random_figure(scale), random_figure(scale) };
		char *svg;

		m.max = m.min + rand_range(0, 20) * scale;
		m.resolution = rand_range(0, 3) * scale;
		if (rand_one_in(3))
			m.min = -INFINITY;
		else if (rand_one_in(2))
			m.max = INFINITY;

		svg = draw(&m);
		from = attribute(svg, "\"allowed\"", " x=\"");
		to = from + attribute(svg, "\"allowed\"", " width=\"");
		x = attribute(svg, "<svg x", "=\"");
		ck_assert_msg(x > 0 && x < 100, "%s", svg);
		ck_assert_msg((x > from - ROUNDING_PERCENT && x < to + ROUNDING_PERCENT) ==
				      (m.value > m.min - scale / 2 && m.value < m.max + scale / 2),
			      "%s", svg);
		free(svg);
	}
}
END_TEST

/* A merged file may hold any figures. */
START_TEST(figures_without_a_scale_are_not_drawn)
{
	static const struct measurement cases[] = {
		{ "V", NAN, 0, 1 }, { "V", INFINITY, 0, 1 },	   { "V", 1, -INFINITY, INFINITY },
		{ "V", 1, 2, 0 },   { "V", 0, -1.7e308, 1.7e308 }, { "V", 1, 0, 2, -1 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		char *svg = draw(&cases[i]);

		ck_assert_str_eq(svg, "");
		free(svg);
	}
}
END_TEST

UNIT_SUITE(report_html)
{
	tcase_add_test(tc, point_is_in_the_allowed_band_only_if_the_value_is);
	tcase_add_test(tc, figures_without_a_scale_are_not_drawn);
}
