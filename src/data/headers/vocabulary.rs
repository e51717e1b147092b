//! The words that the grammar knows, by what they mean. All are in lower case.

/// Words with spaces between them.
#[derive(Clone, Copy)]
pub struct Words(pub &'static str);

impl Words {
    pub fn has(self, word: &str) -> bool {
        self.0.split(' ').any(|own| own == word)
    }
}

pub fn is_among(word: &str, sets: &[Words]) -> bool {
    sets.iter().any(|set| set.has(word))
}

/// These say that a value was measured, and nothing about what it is.
pub const MEASURED: Words = Words(
    "measured measurement measurements exp expt exptl experiment experimental obs observed meas \
     determined tested test tests lab laboratory reported result results value values data \
     gemessen mesuré mesurée medida medido ensayo ensaio essai опыта эксп 实验值",
);
/// Articles, prepositions and conjunctions.
pub const JOINING: Words = Words(
    "of by in at on for from the a an and is are was were all de del da do di des du la le der \
     von en em при",
);
/// These make a column something other than a measurement of its quantity.
pub const DERIVED: Words = Words(
    "calc calcd calculated cal pred predicted prediction model modelled modeled simulated fit \
     fitted corr correlation correlated estimated ideal berechnet calculada calculado \
     calculée расч depression reduction shift change difference diff increase decrease margin \
     residual limit spec specification target δwat δt tcal tcalc pvtsim multiflash hysys olga \
     neqsim waxfit nrtl unifac uniquac wilson eos repeatability reproducibility precision \
     accuracy",
);
/// These turn a number into another.
pub const FUNCTION: Words = Words("ln log log10 lg exp10 sqrt inverse reciprocal relative rel");

/// A composition that is so still adds up to the whole, but a single amount is then of something else.
pub const NORMALISED: Words = Words("normalised normalized");
/// What a row is called that is not a result.
pub const DISCARDED: Words = Words("rejected outlier excluded discarded invalid blank calibration");

pub const UNCERTAINTY: Words =
    Words("u uc sigma σ unc uncertainty error err sd std stdev stddev ± delta");
/// What a row that sums up other rows is called.
pub const STATISTIC: Words = Words(
    "mean means average averages avg ave median mode sd std stdev stdv stddev deviation dev \
     se sem sigma σ variance var cv rsd min minimum max maximum range spread span count n \
     uncertainty error repeatability reproducibility precision tolerance ci confidence \
     difference diff bias aad x̄ ø mittelwert mittel durchschnitt standardabweichung stabw \
     moyenne écart ecart media média promedio desviación desviacion desvio deviazione mínimo \
     máximo gjennomsnitt gemiddelde среднее средняя отклонение ско 平均 平均值 均值 标准差 标准偏差 平均値 \
     標準偏差 평균 표준편차 s x u 2σ 3σ 2s overall",
);
/// These go with a word of [`STATISTIC`].
pub const ABOUT_STATISTIC: Words = Words(
    "standard st overall grand arithmetic weighted absolute abs relative rel coefficient \
     variation interval runs run replicates repeats samples number % ± type estándar estandar \
     típica padrão значение стандартное k expanded",
);

pub const TEMPERATURE: Words = Words(
    "t temp temperature temperatures texp т температура température temperatura temperatur \
     temperatuur 温度 온도 teq tliq tsle tsat",
);
/// Each of these names a WAT by itself.
pub const WAT: Words = Words(
    "wat wats wdt wpt cloud cloudpoint liquidus freezing freeze appearance disappearance tiac \
     trübungspunkt trouble névoa nube enturbiamiento aparición aparecimento помутнения \
     парафином 析蜡点 析蜡温度 浊点 曇り点",
);
/// Beside a word for a temperature, these name the liquidus, as words and as subscripts.
pub const LIQUIDUS: Words = Words(
    "crystallization crystallisation cristalización cristalização cristallisation \
     кристаллизации melting fusion dissolution solubility saturation насыщения equilibrium \
     precipitation onset m f l c cp cr cryst fus liq eq sat sl sle last first crystal \
     crystals clear",
);
/// These say how a WAT was seen, or of what.
pub const ABOUT_WAT: Words = Words(
    "point points wax paraffin parafina parafinas cera ceras punto ponto точка начала dsc cpm \
     microscope microscopy visual astm cooling heating mean average avg p deg degrees sample",
);
pub const POUR_POINT: Words = Words(
    "pour pourpoint stockpunkt fließpunkt fluidez escurrimiento vertido écoulement scorrimento \
     застывания текучести 倾点 凝点 凝固点 流動点 유동점",
);
/// Temperatures of something else.
pub const OTHER_TEMPERATURE: Words = Words(
    "gel gelation flash flashpoint fire ignition critical solidus eutectic peak hydrate cfpp \
     plugging glass aniline smoke softening congealing preheat flammpunkt inflamación fulgor \
     éclair вспышки 闪点",
);
/// Places that have a temperature of their own, and from which a sample may come.
pub const PLACE: Words =
    Words("ambient room reservoir separator wellhead bottomhole sampling storage пластовая");
pub const BOILING: Words = Words("tb bp nbp tbp boiling tboil ibp fbp ebp abp 沸点");

pub const PRESSURE: Words = Words(
    "p pres press pressure pressures pexp р давление давлении pression druck pressão pressao \
     presión presion pressione trykk druk 压力 壓力 圧力 압력",
);
pub const GAUGE: Words = Words("gauge gage g manométrica überdruck изб избыточное");
/// These leave a pressure that of the measurement.
pub const ABOUT_PRESSURE: Words = Words(
    "absolute abs absoluta absolue абс cell system applied total operating set equilibrium eq \
     constant atmospheric ambient",
);
pub const SATURATION: Words =
    Words("bubble bubblepoint dew dewpoint saturation sat psat pb pbub pdew saturação насыщения");
/// Other things that are measured in units of pressure, and other places where one is.
pub const OTHER_PRESSURE: Words = Words(
    "stress yield strength modulus shear tau vapor vapour rvp tvp critical pc pcrit drop dp δp \
     differential reservoir separator wellhead bottomhole bottom bhp whp downhole formation \
     tubing casing shut sampling opening onset aop restart partial hydrate standard base \
     recombination пластовое забойное yacimiento reservatório",
);
/// What was done to a sample before it was measured.
pub const HANDLED: Words = Words(
    "sampled collected taken stored shipped transferred restored recombined flashed separated \
     opened conditioned calibrated rated preheated heated purge purged transducer accuracy \
     resolution",
);

pub const MOLE: Words =
    Words("mol mole moles molar мол мольн 摩尔 摩尔分数 モル 몰 molaire molare molenbruch");
pub const MASS: Words = Words(
    "wt wgt mass weight w m масс мас massa masse peso gew 质量 质量分数 質量 重量 중량 massique másica \
     massenanteil massenbruch",
);
pub const PERCENT: Words = Words("% pct percent percentage");
pub const FRACTION: Words =
    Words("fraction fractions frac доля molenbruch massenanteil massenbruch 摩尔分数 质量分数");
/// Words for all of a sample, as in `µg/g of stock-tank oil`.
pub const SAMPLE: Words = Words(
    "oil crude whole total sample fluid feed mixture solution fuel condensate stock tank \
     stocktank sto dead live flashed reservoir mass weight basis öl lösung huile crudo \
     petróleo óleo muestra amostra solución disolución solução нефти раствора dry w m wt",
);
pub const SOLVENT: Words =
    Words("solvent lösungsmittel solvant disolvente solvente растворителя 溶剂");
/// These go with the name of a dissolved compound.
pub const ABOUT_SOLUTE: Words = Words(
    "solute solubility molality concentration content composition löslichkeit solubilité \
     solubilidad solubilidade растворимость 溶解度",
);

pub const WAX: Words = Words(
    "solid solids wax waxes precipitate precipitated precipitation crystals 析蜡量 累积析蜡量 \
     precipitada précipitée feststoffanteil",
);
/// These leave a header with the meaning of the wax that is solid.
pub const ABOUT_WAX: Words = Words(
    "content amount cumulative cumulated cum accumulated total formed phase paraffin dsc nmr \
     filtration centrifugation oil feed sample parafina paraffine cera corrected entrapped \
     trapped occluded",
);
/// These name the wax that is not solid.
pub const DISSOLVED: Words = Words("dissolved soluble remaining");
