// SPDX-License-Identifier: GPL-2.0-or-later
/* A measurement against its limits. Places are percentages, so that text keeps its size. */
#include <math.h>

#include "report/escape.h"
#include "report/html.h"

/* Free at each end of the axis, so that what lies beyond a limit shows. */
#define PADDING_PERCENT 10.0
/* Labels that are closer could overlap on a narrow screen. */
#define LABEL_PERCENT 40.0

struct axis {
	double low;
	double high;
};

static void include(struct axis *axis, double value)
{
	if (!isfinite(value))
		return;
	axis->low = fmin(axis->low, value);
	axis->high = fmax(axis->high, value);
}

/* One limit and one value make no scale, so zero is then on the axis. */
static struct axis axis_of(const struct measurement *m)
{
	struct axis axis = { m->value, m->value };

	include(&axis, m->value - m->resolution);
	include(&axis, m->value + m->resolution);
	include(&axis, isfinite(m->min) ? m->min : 0);
	include(&axis, isfinite(m->max) ? m->max : 0);
	if (axis.high <= axis.low)
		axis = (struct axis){ axis.low - 1, axis.high + 1 };
	return axis;
}

static bool can_draw(const struct measurement *m, const struct axis *axis)
{
	return isfinite(m->value) && (isfinite(m->min) || isfinite(m->max)) && m->min <= m->max &&
	       m->resolution >= 0 && isnormal(axis->high - axis->low);
}

static double place(const struct axis *axis, double value)
{
	double share = (value - axis->low) / (axis->high - axis->low);

	return fmin(100, fmax(0, PADDING_PERCENT + share * (100 - 2 * PADDING_PERCENT)));
}

/* Negative outside the limits. */
static double margin(const struct measurement *m)
{
	return fmin(m->value - m->min, m->max - m->value);
}

double html_plot_margin(const struct measurement *m)
{
	const struct axis axis = axis_of(m);

	return can_draw(m, &axis) ? margin(m) / (axis.high - axis.low) : INFINITY;
}

static void put_quantity(FILE *out, double value, const struct measurement *m)
{
	fprintf(out, "%.8g ", value);
	put_markup(out, m->unit);
}

static void put_value(FILE *out, const struct measurement *m)
{
	put_quantity(out, m->value, m);
	if (m->at_least)
		fputs(" or more", out);
}

static void put_limits(FILE *out, const struct measurement *m)
{
	if (isfinite(m->min) && isfinite(m->max))
		fprintf(out, "%.8g to ", m->min);
	else
		fputs(isfinite(m->max) ? "at most " : "at least ", out);
	put_quantity(out, isfinite(m->max) ? m->max : m->min, m);
}

/* A small excess does not show in the drawing. A lower bound proves none below a limit. */
static void put_excess(FILE *out, const struct measurement *m)
{
	bool above = m->value > m->max;

	if (!above && (m->value >= m->min || m->at_least))
		return;
	fprintf(out, " <i>(%s%.3g ", m->at_least ? "at least " : "", -margin(m));
	put_markup(out, m->unit);
	fprintf(out, " %s the limit)</i>", above ? "above" : "below");
}

void html_measurement_fields(FILE *out, const struct measurement *m)
{
	if (isfinite(m->min) || isfinite(m->max)) {
		fputs("<dt>limit</dt><dd>", out);
		put_limits(out, m);
		fputs("</dd>", out);
	}
	fputs("<dt>measured</dt><dd>", out);
	put_value(out, m);
	put_excess(out, m);
	fprintf(out, "</dd><dt>resolution</dt><dd>± %.2g ", m->resolution);
	put_markup(out, m->unit);
	fputs("</dd>", out);
	html_field(out, "source", m->source);
}

static void open_label(FILE *out, const char *class, double x, int y)
{
	fprintf(out, "<text class=\"%s\" x=\"%.2f%%\" y=\"%d\" text-anchor=\"%s\">", class, x, y,
		x < 25 ? "start" : (x > 75 ? "end" : "middle"));
}

static void draw_tick(FILE *out, const char *class, double x)
{
	fprintf(out, "<line class=\"%s\" x1=\"%.2f%%\" x2=\"%.2f%%\" y1=\"17\" y2=\"43\"/>", class,
		x, x);
}

static void draw_span(FILE *out, const char *class, double from, double to, int height)
{
	fprintf(out, "<rect class=\"%s\" x=\"%.2f%%\" width=\"%.2f%%\" y=\"%d\" height=\"%d\"/>",
		class, from, to - from, 30 - height / 2, height);
}

static void label_mark(FILE *out, const struct axis *axis, double value, const char *before)
{
	open_label(out, "scale", place(axis, value), 56);
	fprintf(out, "%s%.8g</text>", before, value);
}

static void draw_limits(FILE *out, const struct axis *axis, const struct measurement *m)
{
	double from = place(axis, m->min), to = place(axis, m->max), zero = place(axis, 0);
	bool has_min = isfinite(m->min), has_max = isfinite(m->max);

	draw_span(out, "outside", 0, 100, 16);
	draw_span(out, "allowed", from, to, 16);
	if (has_min)
		draw_tick(out, "limit", from);
	if (has_max)
		draw_tick(out, "limit", to);

	if (has_min && has_max && to - from < 1.5 * LABEL_PERCENT) {
		open_label(out, "scale", (from + to) / 2, 56);
		fprintf(out, "%.8g to %.8g</text>", m->min, m->max);
		return;
	}
	if (has_min)
		label_mark(out, axis, m->min, "min ");
	if (has_max)
		label_mark(out, axis, m->max, "max ");
	if (has_min != has_max && fabs(zero - (has_min ? from : to)) >= LABEL_PERCENT) {
		draw_tick(out, "zero", zero);
		label_mark(out, axis, 0, "");
	}
}

static void draw_sign(FILE *out, const char *class, double x, const char *path)
{
	fprintf(out, "<svg x=\"%.2f%%\" y=\"30\"><path class=\"%s\" d=\"%s\"/></svg>", x, class,
		path);
}

static void draw_value(FILE *out, const struct axis *axis, const struct measurement *m)
{
	double x = place(axis, m->value), from = place(axis, m->value - m->resolution);

	draw_span(out, "resolution", from, place(axis, m->value + m->resolution), 8);
	if (m->at_least) {
		draw_span(out, "bound", x, 98, 2);
		draw_sign(out, "bound", x, "M-1-7h2v14h-2z");
		draw_sign(out, "bound", 100, "M0 0l-12-6v12z");
	} else {
		draw_sign(out, "point", x, "M0-7l6 7-6 7-6-7z");
	}
	open_label(out, "value", x, 12);
	put_value(out, m);
	fputs("</text>", out);
}

void html_plot(FILE *out, const struct measurement *m, enum verdict verdict)
{
	const struct axis axis = axis_of(m);

	if (!can_draw(m, &axis))
		return;
	fprintf(out, "<svg class=\"plot %s\" height=\"60\" role=\"img\" aria-label=\"",
		verdict_name(verdict));
	put_value(out, m);
	fputs(", against a limit of ", out);
	put_limits(out, m);
	fputs("\">", out);
	draw_limits(out, &axis, m);
	draw_value(out, &axis, m);
	fputs("</svg>", out);
}
